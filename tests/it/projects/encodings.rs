//! Files that are not UTF-8.

use encoding_rs::{Encoding, GBK, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};

use crate::support::Folder;

fn model(comment: &str, label: &str) -> String {
    format!("// {comment}\nlabel = \"{label}\";\ntext(label);\n")
}

fn folder_with(bytes: impl AsRef<[u8]>) -> Folder {
    let folder = Folder::with(&[]);
    folder.write("a.scad", bytes);
    folder
}

#[test]
fn an_old_encoding_is_detected_and_named() {
    let samples: [(&Encoding, &str, &str); 4] = [
        (WINDOWS_1251, "Крышка для коробки, толщина стенки в миллиметрах", "Привет"),
        // The label alone is also valid UTF-8.
        (GBK, "盒子的盖子，壁厚以毫米为单位", "联通"),
        // The second byte of the label's first character is a backslash.
        (SHIFT_JIS, "箱のふた、壁の厚さはミリメートルです", "表示"),
        (WINDOWS_1252, "Größe der Wände", "Tür à clé"),
    ];
    for (encoding, comment, label) in samples {
        let text = model(comment, label);
        let folder = folder_with(encoding.encode(&text).0);
        folder.scad2(&["migrate", "a.scad"]).exits(0).reports(&format!("was read as {}", encoding.name()));
        assert_eq!(folder.read("a.scad2"), text);
    }
}

#[test]
fn the_report_says_that_openscad_reads_such_strings_otherwise() {
    let folder = Folder::with(&[]);
    folder.write("m.scad", b"echo(len(\"caf\xe9 au lait\"));\n");
    folder.scad2(&["migrate", "m.scad", "--report", "r.html"]).exits(0).reports("another length");
    assert!(folder.read("r.html").contains("another length"));
}

#[test]
fn a_stray_byte_leaves_the_rest_of_its_line_in_utf8() {
    let folder = folder_with(["text(\"Привет\"); // 90".as_bytes(), b"\xb0\n"].concat());
    let run = folder.scad2(&["translate", "a.scad"]).exits(0).prints("text(\"Привет\"); // 90°\n");
    run.reports("is UTF-8 but for some bytes").reports("a.scad:1:");
    folder.scad2(&["translate", "a.scad", "--encoding", "utf-8"]).prints("90\u{fffd}").reports("not valid UTF-8");
}

#[test]
fn a_named_encoding_is_used_without_a_warning() {
    let folder = folder_with(WINDOWS_1251.encode("echo(\"Я\");").0);
    folder.scad2(&["run", "a.scad"]).reports("ECHO: \"ß\"").reports("--encoding");
    folder.scad2(&["run", "a.scad", "--encoding", "cp1251"]).reports("ECHO: \"Я\"").omits("--encoding");
    folder.write("scad2.toml", "encoding = \"windows-1251\"");
    folder.write("b.scad", "echo(\"é\");\ninclude <a.scad>");
    folder.scad2(&["run", "b.scad"]).reports("ECHO: \"é\"\nECHO: \"Я\"");
    folder.scad2(&["migrate", "b.scad"]).exits(0).prints("same");
}

#[test]
fn a_run_is_silent_about_an_old_comment() {
    folder_with(b"// Andr\xe9\ncube(1);").scad2(&["run", "a.scad"]).exits(0).omits("UTF-8");
}

#[test]
fn a_parameter_file_is_decoded_like_a_source() {
    let folder = folder_with("label = \"\";\necho(label);");
    let sets = r#"{"parameterSets": {"Большая": {"label": "Крышка для коробки"}}}"#;
    folder.write("a.json", WINDOWS_1251.encode(sets).0);
    let run = folder.scad2(&["run", "a.scad", "-P", "Большая"]).exits(0);
    run.reports("ECHO: \"Крышка для коробки\"").reports("a.json is not UTF-8");
}
