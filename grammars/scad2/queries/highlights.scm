; Where two patterns match a node, the later one wins.

(identifier) @variable
(parameter name: (identifier) @variable.parameter)
(named_argument name: (identifier) @variable.parameter)
(member_expression member: (identifier) @property)
(call_expression function: (identifier) @function.call)
(definition name: (identifier) @function value: (function_literal))
(function_literal parameter: (identifier) @variable.parameter)
(application function: (identifier) @function.call)
(pipe_expression function: (identifier) @function.call)
(function_name (identifier) @function.call)
(field key: (identifier) @property)
(unary_expression operator: "#" (identifier) @string.special.symbol)
((identifier) @variable.builtin (#eq? @variable.builtin "children"))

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
["=" "?" ":" ":=" "->" "<<" ".." "..." "::"] @operator
(unary_expression operator: ["#" "%" "*"] @keyword.modifier)
"function" @keyword.function
["let" "do" "in" "by" "each" "assert" "echo"] @keyword
["for" "while"] @keyword.repeat
