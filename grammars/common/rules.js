// What the OpenSCAD grammar and the dialect's grammar share. One lowering reads both trees, so a node
// that means the same has the same name in both.

const PREC = {
  prefix: 1,
  assign: 2,
  pipe: 3,
  ternary: 4,
  or: 5,
  and: 6,
  equality: 7,
  comparison: 8,
  bit_or: 9,
  bit_and: 10,
  shift: 11,
  sum: 12,
  product: 13,
  unary: 14,
  power: 15,
  postfix: 16,
};

const KEYWORDS = ['function', 'if', 'else', 'let', 'for', 'each', 'assert', 'echo', 'true', 'false', 'undef'];

const OPERATORS = {
  or: ['||'],
  and: ['&&'],
  equality: ['==', '!='],
  comparison: ['<', '<=', '>', '>='],
  bit_or: ['|'],
  bit_and: ['&'],
  sum: ['+', '-'],
  product: ['*', '/', '%'],
  power: ['^'],
};

const EXPONENT = /[eE][+-]?\d+/;

// The shared binary operators and `more`, which is keyed like `OPERATORS`. Only `^` groups to the right.
function binary(operand, more) {
  const levels = Object.keys({ ...OPERATORS, ...more }).map(level => {
    const symbols = [...(OPERATORS[level] ?? []), ...(more[level] ?? [])];
    const operator = symbols.length > 1 ? choice(...symbols) : symbols[0];
    const group = level === 'power' ? prec.right : prec.left;
    return group(PREC[level], seq(field('left', operand), field('operator', operator), field('right', operand)));
  });
  return choice(...levels);
}

// Arguments may have extra commas before any of them, and one after the last.
function argumentList($, argument) {
  const commas = choice(',', $._commas);
  return optional(seq(optional(commas), argument, repeat(seq(commas, argument)), optional(',')));
}

// List items may have extra commas anywhere but before the first.
function itemList(first, item) {
  return choice(repeat(','), seq(first, repeat(seq(',', optional(item)))));
}

// A form that takes in as much as it can to its right.
function prefix(...parts) {
  return prec.right(PREC.prefix, seq(...parts));
}

// `include` and `use` are keywords only before `<`, and ordinary names elsewhere.
function importOf($, keyword) {
  return seq(alias(token(seq(keyword, /[ \t\r\n]*/, '<')), keyword), optional($.path), token.immediate('>'));
}

const extras = $ => [/[ \t\r\n\u00a0\ufeff]/, $.comment];

const rules = {
  // Where both could stand, an `include` is a statement.
  include_statement: $ => prec(1, importOf($, 'include')),
  include_expression: $ => importOf($, 'include'),
  use_statement: $ => importOf($, 'use'),
  empty_statement: _ => ';',
  definition: $ => seq(field('name', $.identifier), '=', field('value', $._expression)),

  parameters: $ => seq('(', optional($.parameter), repeat(seq(',', optional($.parameter))), ')'),
  parameter: $ => seq(field('name', $.identifier), optional(seq('=', field('default', $._expression)))),
  arguments: $ => seq('(', argumentList($, $._argument), ')'),
  _argument: $ => choice($._expression, $.named_argument),
  named_argument: $ => seq(field('name', $.identifier), '=', field('value', $._expression)),
  _commas: _ => seq(',', repeat1(',')),
  condition: $ => seq('(', $._expression, ')'),

  colon_range: $ => seq('[', $._expression, ':', $._expression, optional(seq(':', $._expression)), ']'),
  assert_expression: $ => prefix('assert', $.arguments, optional(field('body', $._expression))),
  echo_expression: $ => prefix('echo', $.arguments, optional(field('body', $._expression))),

  true: _ => 'true',
  false: _ => 'false',
  undef: _ => 'undef',
  string: _ => token(seq('"', repeat(choice(/[^"\\]/, /\\(.|\n)/)), '"')),
  path: _ => token.immediate(prec(1, /[^>]+/)),
  comment: _ => token(choice(/\/\/[^\n]*/, /\/\*[^*]*\*+([^/*][^*]*\*+)*\//)),
};

module.exports = { PREC, KEYWORDS, EXPONENT, binary, argumentList, itemList, prefix, extras, rules };
