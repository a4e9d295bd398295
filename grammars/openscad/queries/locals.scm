; Variables only. Functions and modules have namespaces of their own, which these captures cannot express.

[
  (function_definition)
  (module_definition)
  (function_literal)
  (module_call)
  (if_statement)
  (let_expression)
  (for_expression)
] @local.scope

(parameter name: (identifier) @local.definition)
(definition name: (identifier) @local.definition)
(let_expression (arguments (named_argument name: (identifier) @local.definition)))
(for_expression [
  (arguments (named_argument name: (identifier) @local.definition))
  (loop_header (named_argument name: (identifier) @local.definition))
])
(module_call
  name: (identifier) @_binder
  (arguments (named_argument name: (identifier) @local.definition))
  (#any-of? @_binder "for" "let" "assign" "intersection_for"))

(identifier) @local.reference
