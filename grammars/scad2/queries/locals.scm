[(block) (function_literal) (let_expression) (for_expression)] @local.scope

(parameter name: (identifier) @local.definition)
(function_literal parameter: (identifier) @local.definition)
(definition name: (identifier) @local.definition)
(let_expression (arguments (named_argument name: (identifier) @local.definition)))
(for_expression [
  (arguments (named_argument name: (identifier) @local.definition))
  (loop_header (named_argument name: (identifier) @local.definition))
])

(identifier) @local.reference
