//! The tree-sitter queries that editors load.

use std::fs;
use std::path::Path;

use scad2::source::Language;
use scad2::syntax::grammar;
use tree_sitter::{Parser, Query, QueryCursor, StreamingIterator};

/// From Helix's manual: its theme scopes, and the captures of its indent, text object and locals queries.
const HELIX_CAPTURES: &str = "comment constant.builtin constant.builtin.boolean constant.numeric function keyword \
    keyword.control.conditional keyword.control.import keyword.control.repeat keyword.function keyword.operator \
    operator punctuation.bracket punctuation.delimiter string string.special.path string.special.symbol variable \
    variable.builtin variable.other.member variable.parameter indent outdent function.inside function.around \
    parameter.inside parameter.around entry.inside entry.around comment.inside comment.around local.scope \
    local.reference local.definition.variable.parameter";

fn queries(folder: &str, language: Language) -> Vec<Query> {
    let paths = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap().map(|it| it.unwrap().path());
    let compile = |path: &Path| Query::new(&grammar(language), &fs::read_to_string(path).unwrap());
    paths.map(|path| compile(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))).collect()
}

#[test]
fn the_grammars_own_queries_fit_them() {
    assert_eq!(queries("grammars/scad2/queries", Language::Dialect).len(), 4);
    assert_eq!(queries("grammars/openscad/queries", Language::OpenScad).len(), 4);
}

#[test]
fn the_queries_for_helix_capture_by_its_names() {
    let text = "gap = (n) -> if (true) r.size else 2;";
    let mut parser = Parser::new();
    parser.set_language(&grammar(Language::Dialect)).unwrap();
    let tree = parser.parse(text, None).unwrap();
    let mut captured = Vec::new();
    for query in queries("editors/helix/queries/scad2", Language::Dialect) {
        let names = query.capture_names();
        names.iter().for_each(|name| assert!(HELIX_CAPTURES.split(' ').any(|known| known == *name), "{name}"));
        QueryCursor::new().matches(&query, tree.root_node(), text.as_bytes()).for_each(|found| {
            captured.extend(
                found.captures.iter().map(|it| format!("{} {}", &text[it.node.byte_range()], names[it.index as usize])),
            );
        });
    }
    for expected in
        ["if keyword.control.conditional", "size variable.other.member", "2 constant.numeric", "n parameter.inside"]
    {
        assert!(captured.iter().any(|capture| capture == expected), "{expected}: {captured:?}");
    }
}
