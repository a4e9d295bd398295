; Where two patterns match a node, the later one wins.

(identifier) @variable
(parameter name: (identifier) @variable.parameter)
(named_argument name: (identifier) @variable.parameter)
(member_expression member: (identifier) @variable.other.member)
(call_expression function: (identifier) @function)
(definition name: (identifier) @function value: (function_literal))
(function_literal parameter: (identifier) @variable.parameter)
(application function: (identifier) @function)
(pipe_expression function: (identifier) @function)
(function_name (identifier) @function)
(field key: (identifier) @variable.other.member)
(unary_expression operator: "#" (identifier) @string.special.symbol)
((identifier) @variable.builtin (#eq? @variable.builtin "children"))

((identifier) @variable.builtin (#match? @variable.builtin "^[$]"))
((identifier) @constant.builtin (#eq? @constant.builtin "PI"))

(comment) @comment
(number) @constant.numeric
(string) @string
(path) @string.special.path
[(true) (false)] @constant.builtin.boolean
(undef) @constant.builtin

["include" "use"] @keyword.control.import
["if" "else"] @keyword.control.conditional
["(" ")" "[" "]" "{" "}"] @punctuation.bracket
["," ";" "."] @punctuation.delimiter
(binary_expression operator: _ @operator)
(unary_expression operator: _ @operator)
(include_statement ">" @keyword.control.import)
(include_expression ">" @keyword.control.import)
(use_statement ">" @keyword.control.import)
["=" "?" ":" ":=" "->" "<<" ".." "..." "::"] @operator
(unary_expression operator: ["#" "%" "*"] @keyword.operator)
"function" @keyword.function
["let" "do" "in" "by" "each" "assert" "echo"] @keyword
["for" "while"] @keyword.control.repeat
