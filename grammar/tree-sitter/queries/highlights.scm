[
  "algorithm"
  "structure"
  "microops"
  "conditions"
  "exclusive"
  "affects"
  "start"
  "chain"
  "class"
  "nop"
  "wait"
  "to"
  "clock"
  "falling"
  "reset"
  "async"
  "enable"
  "autostart"
  "active"
  "low"
  "default"
  "held"
  "registered"
  "const"
  "clog2"
  "group"
  "macro"
  "routine"
  "call"
  "assert"
  "assume"
  "within"
  "cover"
  "inputs"
  "outputs"
  "registers"
  "wire"
  "memory"
  "signed"
  "no"
  "always"
] @keyword

[
  "if"
  "then"
  "else"
  "branch"
  "priority"
  "whenever"
] @keyword.conditional

[
  "repeat"
  "for"
  "until"
] @keyword.repeat

[
  "end"
  "never"
  "continue"
  "return"
] @keyword.return

(algorithm_name) @module
(structure_name) @constant.builtin
(signal_name) @variable
(value_name) @constant

; A name that is the whole value is most likely a constant.
(assignment
  value: (signal_name) @constant)

(operation
  ["==" "!="]
  .
  (signal_name) @constant)

(chain_name) @type
(class_name) @type.definition

[
  (vertex_name)
  (nameless)
  (callee_name)
] @function

[
  (number)
  (code)
] @number

(comment) @comment
(doc_comment) @comment.documentation

[
  "->"
  "→"
  "!"
  "¬"
  "~"
  "&"
  "&&"
  "∧"
  "|"
  "||"
  "∨"
  "=="
  "!="
  "="
  ".."
  "+"
  "-"
  "*"
  "/"
  "%"
  "<<"
  ">>"
  ":="
  "<"
  "<="
  ">"
  ">="
  "^"
  "?"
] @operator

[
  ","
  ":"
  "."
] @punctuation.delimiter

[
  "("
  ")"
  "["
  "]"
  "{"
  "}"
] @punctuation.bracket

(added_vertex
  ["<" ">"] @punctuation.bracket)
