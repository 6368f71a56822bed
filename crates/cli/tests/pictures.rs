//! Pictures and pages of synthesised models, as the binary writes them.

mod common;

use common::{Scratch, amc, root};

fn written(spec: &[&str], file: &str) -> (common::Run, String) {
    let scratch = Scratch::new();
    let run = amc(&[&["synth", "--threads", "1", "-o", &scratch.path(file)], spec].concat());
    assert_eq!(run.verdict(), "satisfiable");
    (run, scratch.read(file))
}

#[test]
fn the_picture_in_the_docs_is_what_synth_draws() {
    let spec = "examples/contract_trusted_party.amc";
    let shown = std::fs::read_to_string(root().join("docs/model.svg")).unwrap();
    let cure = format!("run `amc synth {spec} --threads 1 -o docs/model.svg`");
    assert!(written(&[spec], "model.svg").1.lines().eq(shown.lines()), "{cure}");
}

#[test]
fn the_page_tells_where_requirements_and_abbreviations_hold() {
    let spec = "let soon = AX p; now: !p & soon; flips: AG (p <-> AX !p) # my comment";
    let page = written(&["-e", spec], "model.html").1;
    let game = page.split("application/json\">").nth(1).and_then(|s| s.split("</script>").next());
    let game: serde_json::Value = serde_json::from_str(game.unwrap()).unwrap();
    let rows = game["formulas"].as_array().unwrap().iter();
    let rows: Vec<_> = rows.map(|row| format!("{} {}", row["name"], row["truth"])).collect();
    assert_eq!(rows, [r#""now" "10""#, r#""flips" "11""#, r#""let soon" "10""#]);
    assert!(page.contains("# my comment"));
}

#[test]
fn a_model_too_large_to_draw_is_written_as_a_table_with_a_note() {
    let countdown =
        format!("{} p & {}", "X ".repeat(70), "!p & X (".repeat(70) + "true" + &")".repeat(70));
    for file in ["model.svg", "model.html"] {
        let (run, text) = written(&["-e", &countdown], file);
        assert!(run.stderr.contains("Too large to draw"), "{run:#?}");
        assert!(text.contains("Too large to draw") && text.contains("on a single path"));
    }
}

#[test]
fn the_page_has_formulas_as_they_were_written() {
    let spec = "let calm = !(p and q) // no ; here\n; let same(i) = x[i] <-> p;
        \"a: b\": AG (same(1) => calm); var v: {u, w}; owns a: v";
    let page = written(&["-e", spec], "model.html").1;
    let game = page.split("application/json\">").nth(1).and_then(|s| s.split("</script>").next());
    let game: serde_json::Value = serde_json::from_str(game.unwrap()).unwrap();
    let texts: Vec<_> =
        game["formulas"].as_array().unwrap().iter().map(|row| &row["text"]).collect();
    let lets = ["!(p and q) // no ; here", "same(i) = x[i] <-> p"];
    assert_eq!(texts, ["AG (same(1) => calm)", "owns a: v", lets[0], lets[1]]);
}
