// After a change here, run ./generate.sh.
//
// A line break is both white space and the end of a statement: it ends one wherever the statement
// could end. So this grammar reads every file that gsac reads, and a few more.

/** Keywords only as the first word of a statement. */
const openers = [
  ...["algorithm", "structure", "microops", "conditions", "exclusive", "start", "chain", "class"],
  ...["clock", "reset", "enable", "autostart", "active", "default", "held", "registered"],
  ...["whenever", "const", "group", "macro", "routine", "assert", "assume", "cover"],
  ...["inputs", "outputs", "registers", "wire", "memory", "signed", "no", "always"],
];

/** Keywords that stand where a signal could, the reserved ones when spelt in another case. */
const besideSignals = ["priority", "repeat", "call", "if", "branch", "nop", "else"];

/** @param {string} word */
const anyCase = (word) =>
  new RegExp([...word].map((letter) => `[${letter}${letter.toUpperCase()}]`).join(""));

/** @param {string} word */
const keyword = (word) => alias(anyCase(word), word);

/** @param {RuleOrLiteral} item */
const list = (item) => seq(item, repeat(seq(",", item)));

/** @param {RuleOrLiteral} name */
const range = (name) => seq(name, "..", name);

/** @param {RuleOrLiteral} item */
const braced = (item) => seq("{", repeat(seq(item, optional(","))), "}");

/** @param {RuleOrLiteral} item */
const parenthesized = (item) => seq("(", optional(seq(list(item), optional(","))), ")");

/** @param {RuleOrLiteral} item */
const lines = (item) => seq(repeat(seq(optional(item), /[\r\n]/)), optional(item));

/** @param {string[]} marks */
const oneOf = (marks) => (marks.length > 1 ? choice(...marks) : marks[0]);

const arrow = choice("->", "→");
const negation = choice("!", "¬", "~");

/** The binary operators but `/`, from the loosest binding to the tightest. */
const levels = [
  ["|", "||", "∨"],
  ["^"],
  ["&", "&&", "∧"],
  ["==", "!=", "<", "<=", ">", ">="],
  ["<<", ">>"],
  ["+", "-"],
  ["*", "%"],
];

/**
 * Every operator, applied to operands of one kind.
 * @param {Rule} operand
 * @param {boolean} divides Whether `/` is one of them.
 */
const operations = (operand, divides) =>
  choice(
    prec.right(1, seq(operand, "?", operand, ":", operand)),
    ...levels.map((marks, level) => prec.left(2 + level, seq(operand, oneOf(marks), operand))),
    ...(divides ? [prec.left(1 + levels.length, seq(operand, "/", operand))] : []),
    prec(2 + levels.length, seq(choice(negation, "-"), operand)),
  );

module.exports = grammar({
  name: "gsa",
  word: ($) => $._word,
  extras: ($) => [/[\p{White_Space}\p{Cc}\u200B\u2060\uFEFF]/u, $.comment, $.doc_comment],
  // `microops affects x` is about a signal called microops; `microops affects` declares one.
  conflicts: ($) => [
    ...[
      $.algorithm,
      $.microops,
      $.conditions,
      $.exclusive,
      $.chain,
      $.class,
      $.clock,
      $.reset,
      $.enable,
      $.attribute,
      $.default,
      $.whenever,
      $.const,
      $.output_group,
      $.macro,
      $.routine,
      $.assertion,
      $.registers,
      $.wires,
      $.memories,
      $.always,
    ].map((rule) => [$._opener, rule]),
    ...[$.operator, $.arm, $.if, $.repeat, $.call].map((rule) => [$.signal_name, rule]),
  ],

  rules: {
    source_file: ($) => lines($._statement),

    _statement: ($) =>
      choice(
        $.algorithm,
        $.structure,
        $.microops,
        $.conditions,
        $.exclusive,
        $.affects,
        $.start,
        $.vertex,
        $.chain,
        $.class,
        $.clock,
        $.reset,
        $.enable,
        $.autostart,
        $.attribute,
        $.default,
        $.whenever,
        $.const,
        $.output_group,
        $.macro,
        $.routine,
        $.assertion,
        $.registers,
        $.wires,
        $.memories,
        $.always,
      ),

    algorithm: ($) => seq(keyword("algorithm"), field("name", $.algorithm_name)),
    structure: ($) => seq(keyword("structure"), field("name", $.structure_name)),
    microops: ($) => seq(choice(keyword("microops"), keyword("outputs")), list($._declared)),
    conditions: ($) => seq(choice(keyword("conditions"), keyword("inputs")), list($._declared)),
    registers: ($) => seq(keyword("registers"), list($._declared)),
    wires: ($) => seq(keyword("wire"), list($.wire)),
    wire: ($) => seq(field("name", $.signal_name), optional($._size), "=", field("value", $._data)),
    memories: ($) => seq(keyword("memory"), list($.memory)),
    memory: ($) => seq(field("name", $.signal_name), $._size, $._size),
    _size: ($) => seq("[", $._expression, "]"),
    _declared: ($) => choice($._signals, $.field),
    field: ($) =>
      seq(field("name", $._signals), "[", field("width", $._expression), "]", optional($.values)),
    values: ($) => braced($.named_value),
    named_value: ($) => seq(field("name", $.value_name), "=", field("value", $._value)),
    exclusive: ($) => seq(keyword("exclusive"), list($._signals)),
    affects: ($) =>
      seq(
        field("causes", alias($._causes, $.signal_list)),
        keyword("affects"),
        field("effects", $.signal_list),
      ),
    _causes: ($) =>
      seq(choice($._signals, alias($._opener, $.signal_name)), repeat(seq(",", $._signals))),
    signal_list: ($) => list($._signals),
    start: ($) => seq(keyword("start"), $._jump),

    clock: ($) => seq(keyword("clock"), $.signal_name, optional(keyword("falling"))),
    reset: ($) => seq(keyword("reset"), $.signal_name, optional(keyword("async"))),
    enable: ($) => seq(keyword("enable"), $.signal_name),
    autostart: () => keyword("autostart"),
    attribute: ($) =>
      choice(
        seq(keyword("active"), "-", keyword("low"), list($._signals)),
        seq(choice(keyword("held"), keyword("registered"), keyword("signed")), list($._signals)),
        seq(keyword("no"), "-", keyword("reset"), optional(list($._signals))),
      ),
    default: ($) => seq(keyword("default"), $._outputs),
    always: ($) => seq(keyword("always"), optional(seq(field("guard", $._guard), "/")), $._outputs),
    whenever: ($) => seq(keyword("whenever"), field("guard", $._guard), $._way_out),
    const: ($) =>
      seq(keyword("const"), field("name", $.value_name), "=", field("value", $._expression)),
    output_group: ($) =>
      seq(keyword("group"), field("name", $.signal_name), "{", list($._output), optional(","), "}"),
    macro: ($) =>
      seq(keyword("macro"), field("name", $.callee_name), optional($.parameters), $.body),
    parameters: ($) => parenthesized($.value_name),
    routine: ($) => seq(keyword("routine"), field("name", $.callee_name), $.body),
    body: ($) => seq("{", lines($.vertex), "}"),
    assertion: ($) =>
      seq(
        choice(keyword("assert"), keyword("assume"), keyword("cover")),
        $._data,
        optional(seq(keyword("then"), $._data, choice($._duration, $.within))),
      ),
    within: ($) => seq(keyword("within"), $._expression),

    vertex: ($) =>
      seq(
        field("name", choice($.vertex_name, alias($._opener, $.vertex_name), $.nameless)),
        ":",
        field("body", choice($.operator, $.if, $.branch, $.repeat, $.call)),
      ),
    operator: ($) =>
      seq(
        choice(keyword("nop"), $._outputs),
        optional(seq($._duration, optional(seq(keyword("then"), $._outputs)))),
        optional($._jump),
      ),
    _outputs: ($) => list($._output),
    _output: ($) => choice($._signals, $.assignment, $.transfer),
    transfer: ($) => seq(field("target", $._written_to), ":=", field("value", $._data)),
    _written_to: ($) => choice($.signal_name, $.selection, $.concatenation),
    assignment: ($) => seq(field("field", $._signals), "=", field("value", choice($._data, "*"))),
    _duration: ($) => choice($.for, $.until),
    for: ($) => seq(keyword("for"), $._expression),
    until: ($) => seq(keyword("until"), $._data),
    repeat: ($) => seq(keyword("repeat"), field("count", $._expression), $.body, optional($._jump)),
    call: ($) =>
      seq(keyword("call"), field("name", $.callee_name), optional($.arguments), optional($._jump)),
    arguments: ($) => parenthesized($._expression),
    if: ($) =>
      seq(
        keyword("if"),
        field("guard", $._data),
        keyword("then"),
        field("then", $._target),
        optional(seq(keyword("else"), field("else", $._target))),
      ),
    branch: ($) => seq(choice(keyword("branch"), keyword("priority")), braced($.arm)),
    arm: ($) => seq(choice(field("guard", $._guard), keyword("else")), $._way_out),
    _way_out: ($) => seq(optional(seq("/", $._outputs)), $._jump),
    _jump: ($) => seq(arrow, field("target", $._target)),
    // Outside a body the last two name vertices, and are coloured as keywords all the same.
    _target: ($) => choice($.vertex_name, ...["end", "never", "continue", "return"].map(keyword)),

    // Expressions are of three kinds, which differ in what a name or a `/` most likely is.
    // In a guard that actions may follow, a `/` begins those.
    _guard: ($) => choice($._operand, alias($._guard_operation, $.operation)),
    _guard_operation: ($) => operations($._guard, false),

    _data: ($) => choice($._operand, alias($._data_operation, $.operation)),
    _data_operation: ($) => operations($._data, true),
    _operand: ($) =>
      choice(
        $.number,
        $.signal_name,
        alias(anyCase("clog2"), $.signal_name),
        $.clog2,
        $.group,
        $.selection,
        $.concatenation,
      ),
    group: ($) => seq("(", $._data, ")"),
    selection: ($) => seq(choice($.signal_name, $.group, $.selection), $._index),
    _index: ($) => seq("[", $._expression, optional(seq(":", $._expression)), "]"),
    concatenation: ($) => seq("{", list($._data), "}"),

    // In these the names are most likely constants.
    _expression: ($) =>
      choice(
        $._value,
        alias(anyCase("clog2"), $.value_name),
        $.clog2,
        alias($._value_selection, $.selection),
        $.concatenation,
        $.operation,
      ),
    _value: ($) => choice($.number, $.value_name, $.parenthesized),
    _value_selection: ($) => seq(choice($.value_name, $.parenthesized), repeat1($._index)),
    parenthesized: ($) => seq("(", $._expression, ")"),
    clog2: ($) => seq(keyword("clog2"), $.parenthesized),
    operation: ($) => operations($._expression, true),

    chain: ($) =>
      seq(keyword("chain"), field("name", $.chain_name), optional($.code), "=", list($._member)),
    _member: ($) => choice($._one_member, $.vertex_range, $.stretch),
    _one_member: ($) => choice($._written, $.added_vertex),
    _written: ($) => choice($._label, $.path),
    _label: ($) => choice($.vertex_name, $.nameless_vertex),
    stretch: ($) => seq($._one_member, keyword("to"), $._one_member),
    path: ($) =>
      seq($._label, repeat1(choice(seq(".", choice($._label, $.number)), seq("[", $.number, "]")))),
    nameless_vertex: ($) => seq(choice($.vertex_name, $.nameless), "+", $.number),
    added_vertex: ($) =>
      seq("<", choice(keyword("start"), keyword("end"), seq(keyword("wait"), $._written)), ">"),
    class: ($) =>
      seq(
        keyword("class"),
        field("name", $.class_name),
        optional($.code),
        "=",
        list(choice($.chain_name, $.chain_range)),
      ),

    _signals: ($) => choice($.signal_name, $.signal_range),
    signal_range: ($) => range($.signal_name),
    vertex_range: ($) => range($.vertex_name),
    chain_range: ($) => range($.chain_name),

    algorithm_name: ($) => $._name,
    signal_name: ($) => choice($._name, prec.dynamic(-1, choice(...besideSignals.map(anyCase)))),
    callee_name: ($) => $._name,
    value_name: ($) => $._name,
    vertex_name: ($) => choice($._name, ...["priority", "repeat", "call"].map(anyCase)),
    chain_name: ($) => $._name,
    class_name: ($) => $._name,
    structure_name: () => /[\p{XID_Start}_][\p{XID_Continue}-]*/u,
    nameless: () => "_",
    _name: ($) => choice($._word, ...["affects", "for", "until"].map(anyCase)),
    _opener: () => choice(...openers.map(anyCase)),
    _word: () => /[\p{XID_Start}_]\p{XID_Continue}*/u,

    number: () => /0[bB][01*_]+|0[xX][0-9a-fA-F*_]+|[0-9][0-9_]*/,
    code: () => /@[ \t]*[0-9][0-9A-Za-z_]*/,
    comment: () => /\/\/([^/\r\n][^\r\n]*|\/\/[^\r\n]*)?/,
    doc_comment: () => /\/\/\/([^/\r\n][^\r\n]*)?/,
  },
});
