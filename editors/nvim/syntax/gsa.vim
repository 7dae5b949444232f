" Of two items that match at one place the later wins, so each part goes from general to special.
if exists('b:current_syntax')
  finish
endif

" A line that begins with `name:` ends whatever was left open.
let s:label = '^\ze\s*\k\+\s*:=\@!'
let s:statement_end = 'matchgroup=NONE end=/$\|\ze}\|' .. s:label .. '/'
" After an operand `for`, `until` and `to` are keywords; anywhere else they are names.
let s:after_operand = '\%(\k\|[])}>*]\)\@4<=\s\+'

syntax case ignore
syntax iskeyword @,48-57,_,192-214,216-246,248-255
execute 'syntax sync match gsaSync grouphere NONE /' .. s:label .. '/'
syntax sync maxlines=500

syntax match gsaComment "//.*" contains=@Spell
syntax match gsaDocComment "////\@!.*" contains=@Spell
syntax cluster gsaComments contains=gsaComment,gsaDocComment

syntax match gsaSignal /\k\+/ contained
syntax match gsaVertex /\k\+/ contained
execute 'syntax match gsaTo /' .. s:after_operand .. 'to\>\s*/ contained'
syntax match gsaValue /\k\+/ contained
syntax match gsaChain /\k\+/ contained
syntax match gsaAlgorithm /\k\+/ contained
syntax match gsaStructure /\%(\k\|-\)\+/ contained
syntax match gsaNumber /\<0[bx][0-9a-z_*]*\|\<\d\k*\|@\k*/ contained
syntax match gsaOperator /[<>:]=\|[!¬~+=*%<>^?]\|\/\/\@!\|->\@!\|\.\./ contained
syntax match gsaAdded /<\s*\%(\%(start\|end\)\>>\?\|wait\>\s*\)/ contained

" These carry the statement over a line break.
execute 'syntax region gsaContinued matchgroup=gsaOperator start=/[&|∧∨]/ matchgroup=NONE start=/,/'
      \ 'end=/' .. s:label .. '\|\ze[^[:space:]/]/ contained contains=@gsaComments'
execute 'syntax region gsaWidth matchgroup=gsaBracket start=/\[/ end=/\]\|' .. s:label .. '/ contained contains=@gsaExpression'
syntax cluster gsaCommon contains=@gsaComments,gsaNumber,gsaOperator,gsaContinued,gsaWidth

syntax match gsaFunction /\<clog2\ze\s*(/ contained
execute 'syntax region gsaParenthesized matchgroup=gsaBracket start=/(/ end=/)\|\ze}\|' .. s:label .. '/'
      \ 'contained contains=@gsaExpression'
syntax cluster gsaExpression contains=@gsaCommon,gsaValue,gsaFunction,gsaParenthesized

syntax match gsaControl /\<\%(if\>\s*\|\%(branch\|priority\)\ze\s*{\)/ contained
" Actions follow the `then` that ends one of these two, and no target.
let s:duration_end = 'end=/\<then\>\s*/ matchgroup=NONE excludenl end=/$\|\ze\%(->\|→\|}\)\|' .. s:label .. '/'
execute 'syntax region gsaUntil matchgroup=gsaControl start=/' .. s:after_operand .. 'until\>\s*/'
      \ s:duration_end 'contained contains=@gsaGuard'
execute 'syntax region gsaCount matchgroup=gsaControl start=/' .. s:after_operand .. '\%(for\|within\)\>/'
      \ s:duration_end 'contained contains=@gsaExpression,gsaValues'
syntax match gsaNop /\<nop\>/ contained
" A name that is the whole value is most likely a constant.
syntax match gsaEquals /[=!]\?=\ze\s*\k\+\>\%(\s*\%([[(+*%<>^?]\|->\@!\)\)\@!/ contained nextgroup=gsaValue,gsaNumber skipwhite
syntax match gsaEquals /[=!]=\ze\s*(/ contained nextgroup=gsaParenthesized skipwhite
execute 'syntax region gsaJump matchgroup=gsaOperator start=/->\|→/'
      \ 'matchgroup=gsaControl start=/\<\%(then\|else\)\>/'
      \ 'matchgroup=gsaVertex end=/\<\k\+/ matchgroup=gsaFinal end=/\<\%(end\|never\|continue\|return\)\>/'
      \ 'matchgroup=NONE end=/' .. s:label .. '\|\ze[-→}]\|\ze\/\/\@!/ contained contains=@gsaComments'
execute 'syntax region gsaArms matchgroup=gsaBracket start=/{/ end=/}\|' .. s:label .. '/ contained contains=@gsaFlow fold'
execute 'syntax region gsaGroup matchgroup=gsaBracket start=/(/ end=/)\|\ze}\|' .. s:label .. '/'
      \ 'contained contains=@gsaFlow'
syntax cluster gsaGuard contains=@gsaCommon,gsaSignal,gsaFunction,gsaEquals,gsaArms,gsaGroup
syntax cluster gsaFlow contains=@gsaGuard,gsaControl,gsaNop,gsaJump,gsaCount,gsaUntil
syntax match gsaThen /\<then\>\s*/ contained

" A body is no region: its vertices and its brace are read as those outside are.
syntax region gsaHeader matchgroup=gsaControl start=/\%(:\s*\)\@9<=repeat\>\ze\%([^/{,]\|\/\/\@!\)*{/
      \ matchgroup=NONE end=/\ze{/ contained contains=@gsaExpression nextgroup=gsaOpen
syntax match gsaOpen /{/ contained nextgroup=gsaInline skipwhite
execute 'syntax region gsaInline matchgroup=gsaVertex start=/\k\+\ze\s*:=\@!/' s:statement_end
      \ 'contained contains=@gsaVertexParts'
syntax match gsaCall /\%(:\s*\)\@9<=call\s\+\ze\%(\%(for\|until\)\>\s*\%(\k\|[(!~¬]\)\)\@!\k/
      \ contained nextgroup=gsaCallee
syntax match gsaCallee /\k\+/ contained nextgroup=gsaParenthesized skipwhite
syntax cluster gsaVertexParts contains=@gsaFlow,gsaHeader,gsaCall
execute 'syntax region gsaClose matchgroup=gsaBracket start=/}/' s:statement_end 'contains=@gsaFlow'
syntax region gsaSignature matchgroup=gsaCallee start=/\k\+/ matchgroup=NONE end=/$\|\ze{/
      \ contained contains=@gsaExpression nextgroup=gsaOpen
syntax match gsaPin /\k\+/ contained nextgroup=gsaEdge skipwhite
syntax match gsaEdge /\%(falling\|async\)\>/ contained

execute 'syntax region gsaValues matchgroup=gsaBracket start=/{/ end=/}\|' .. s:label .. '/'
      \ 'contained contains=@gsaExpression fold'
syntax match gsaAffects /\%(\k\s\+\)\@<=affects\>\ze\s\+\k/ contained
execute 'syntax region gsaChainBody matchgroup=gsaChain start=/\k\+/' s:statement_end
      \ 'contained contains=@gsaCommon,gsaVertex,gsaAdded,gsaTo'
execute 'syntax region gsaClassBody matchgroup=gsaClass start=/\k\+/' s:statement_end
      \ 'contained contains=@gsaCommon,gsaChain'

function! s:Statement(name, group, start, contains) abort
  execute 'syntax region' a:name 'matchgroup=' .. a:group 'start=/^\s*' .. a:start .. '/'
        \ s:statement_end 'contains=' .. a:contains
endfunction

syntax match gsaKeyword /^\s*algorithm\>/ nextgroup=gsaAlgorithm skipwhite
syntax match gsaKeyword /^\s*structure\>/ nextgroup=gsaStructure skipwhite
syntax match gsaKeyword /^\s*chain\>/ nextgroup=gsaChainBody skipwhite
syntax match gsaKeyword /^\s*class\>/ nextgroup=gsaClassBody skipwhite
syntax match gsaKeyword /^\s*\%(clock\|reset\|enable\)\>/ nextgroup=gsaPin skipwhite
syntax match gsaKeyword /^\s*\%(macro\|routine\)\>/ nextgroup=gsaSignature skipwhite
call s:Statement('gsaConst', 'gsaKeyword', 'const\>', '@gsaExpression')
call s:Statement('gsaAssertion', 'gsaKeyword', '\%(assert\|assume\|cover\)\>\s*', '@gsaFlow,gsaThen')
call s:Statement('gsaSignals', 'gsaKeyword', '\%(microops\|conditions\|outputs\|inputs\|registers\|memory\|exclusive'
      \ .. '\|held\|registered\|signed\|active\s*-\s*low\|no\s*-\s*reset\)\>',
      \ '@gsaCommon,gsaSignal,gsaValues')
call s:Statement('gsaStart', 'gsaKeyword', '\%(start\|autostart\|default\|whenever\|group\|wire\|always\)\>\s*', '@gsaFlow')
" A signal or a vertex may be called `start`.
call s:Statement('gsaEffects', 'gsaSignal', '\k\+\ze\%(\s*,\|\s*\.\.\|\s\+affects\s\+\k\)', '@gsaCommon,gsaSignal,gsaAffects')
call s:Statement('gsaBody', 'gsaVertex', '\k\+\ze\s*:=\@!', '@gsaVertexParts')

highlight default link gsaComment Comment
highlight default link gsaDocComment SpecialComment
highlight default link gsaKeyword Keyword
highlight default link gsaAffects Keyword
highlight default link gsaAdded Keyword
highlight default link gsaNop Keyword
highlight default link gsaFinal Keyword
highlight default link gsaControl Conditional
highlight default link gsaTo Keyword
highlight default link gsaFunction Keyword
highlight default link gsaCall Keyword
highlight default link gsaEdge Keyword
highlight default link gsaThen Conditional
highlight default link gsaCallee Function
highlight default link gsaPin Identifier
highlight default link gsaAlgorithm Title
highlight default link gsaStructure Special
highlight default link gsaSignal Identifier
highlight default link gsaValue Constant
highlight default link gsaVertex Function
highlight default link gsaChain Type
highlight default link gsaClass Typedef
highlight default link gsaNumber Number
highlight default link gsaOperator Operator
highlight default link gsaEquals Operator

let b:current_syntax = 'gsa'
