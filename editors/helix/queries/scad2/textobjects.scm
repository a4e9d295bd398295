(definition value: (function_literal body: (_) @function.inside)) @function.around

(parameters ((_) @parameter.inside . ","? @parameter.around) @parameter.around)
(arguments ((_) @parameter.inside . ","? @parameter.around) @parameter.around)

(list (_) @entry.around)
(field value: (_) @entry.inside) @entry.around

(comment) @comment.inside
(comment)+ @comment.around
