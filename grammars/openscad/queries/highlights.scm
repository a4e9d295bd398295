; Where two patterns match a node, the later one wins.

(identifier) @variable
(parameter name: (identifier) @variable.parameter)
(named_argument name: (identifier) @variable.parameter)
(member_expression member: (identifier) @property)
(call_expression function: (identifier) @function.call)
(definition name: (identifier) @function value: (function_literal))
(function_definition name: (identifier) @function)
(module_definition name: (identifier) @function)
(module_call name: (identifier) @function.call)

((identifier) @variable.builtin (#match? @variable.builtin "^[$]"))
((identifier) @constant.builtin (#eq? @constant.builtin "PI"))

(comment) @comment
(number) @number
(string) @string
(path) @string.special.path
[(true) (false) (undef)] @constant.builtin

["include" "use"] @keyword.import
["if" "else"] @keyword.conditional
["(" ")" "[" "]" "{" "}"] @punctuation.bracket
["," ";" "."] @punctuation.delimiter
(binary_expression operator: _ @operator)
(unary_expression operator: _ @operator)
(include_statement ">" @keyword.import)
(include_expression ">" @keyword.import)
(use_statement ">" @keyword.import)
["=" "?" ":"] @operator
(modifier) @keyword.modifier
["module" "function"] @keyword.function
["let" "each" "assert" "echo"] @keyword
"for" @keyword.repeat

; As statements, these are calls of built-in modules.
((module_call name: (identifier) @keyword) (#any-of? @keyword "let" "assert" "echo"))
((module_call name: (identifier) @keyword.repeat) (#any-of? @keyword.repeat "for" "intersection_for"))
((identifier) @number (#match? @number "^0x[0-9a-fA-F]+$"))
