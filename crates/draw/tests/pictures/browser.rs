//! The HTML page in Chromium.
//!
//! Each test appends a script that uses the page as a person would and leaves what it saw in the
//! document, which Chromium prints. Without a browser the tests say so and pass; `.ci/browser`
//! installs one and names it in `AMC_BROWSER`, which makes it required.

use std::ffi::OsString;
use std::io::Write;
use std::path::Path;
use std::process::Command;

use amc_cgs::Model;
use amc_draw::{Formula, page};
use serde_json::{Value, json};

use crate::models::{AWKWARD, awkward, pennies, random};

const FLAGS: [&str; 10] = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND",
    "--window-size=1280,900",
    "--dump-dom",
];

const HELPERS: &str = "
    const all = (query) => [...document.querySelectorAll(query)];
    const texts = (query) => all(query).map((node) => node.textContent.trim());
    const click = (query, at = 0) => all(query)[at].dispatchEvent(new MouseEvent('click'));
    const numbers = (query) => all(query).map((node) => +(node.dataset.node ?? node.dataset.to));
    const seen = [];";

fn browser() -> Option<OsString> {
    let runs = |name: &&str| Command::new(name).arg("--version").output().is_ok();
    let on_path = || ["chromium", "chromium-browser", "google-chrome"].into_iter().find(runs);
    std::env::var_os("AMC_BROWSER").or_else(|| on_path().map(OsString::from))
}

/// Chromium starts as root only without its sandbox.
fn is_root() -> bool {
    Command::new("id").arg("-u").output().is_ok_and(|id| id.stdout.trim_ascii() == b"0")
}

/// Opens the page, runs `script`, and compares what it pushed to `seen` with `expected`.
fn visit(name: &str, page: &str, script: &str, expected: Value) {
    let Some(browser) = browser() else {
        // Written past the test harness, which hides the output of a test that passes.
        _ = writeln!(std::io::stderr(), "skipped the browser test '{name}': no Chromium found");
        return;
    };
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("browser-{name}"));
    _ = std::fs::remove_dir_all(&folder);
    std::fs::create_dir_all(&folder).unwrap();
    let file = folder.join("page.html");
    let driver = format!(
        "<script>{HELPERS} try {{ {script} }} catch (error) {{ seen.push(error.stack); }}
         document.body.dataset.seen = new TextEncoder().encode(JSON.stringify(seen));</script>"
    );
    std::fs::write(&file, format!("{page}{driver}")).unwrap();
    let output = Command::new(browser)
        .args(FLAGS)
        .args(is_root().then_some("--no-sandbox"))
        .arg(format!("--user-data-dir={}", folder.join("profile").display()))
        .arg(&file)
        .output()
        .expect("the browser starts");
    let document = String::from_utf8_lossy(&output.stdout);
    let Some(bytes) = document.split("data-seen=\"").nth(1).and_then(|s| s.split('"').next())
    else {
        panic!("the script did not run: {}", String::from_utf8_lossy(&output.stderr));
    };
    let bytes: Vec<u8> = bytes.split(',').map(|byte| byte.parse().unwrap()).collect();
    assert_eq!(serde_json::from_slice::<Value>(&bytes).unwrap(), expected);
}

/// A page with one requirement, that the model's first proposition holds.
fn page_of(model: &Model, name: &str) -> String {
    let truth = Some(model.states.iter().map(|state| state.labels.contains(&0)).collect());
    page(
        model,
        name,
        &[Formula { name: name.into(), text: name.into(), truth }],
        &amc_base::Budget::unlimited(),
    )
    .0
}

#[test]
fn choosing_moves_steps_through_the_game() {
    let script = "
        const look = () => seen.push([
            ...texts('#state, #step, #here span'), numbers('.node.now'), numbers('.edge.next')]);
        look();
        click('[name=agent1]', 1); look();
        click('[name=agent0]', 1); click('#step'); look();
        click('[name=agent0]', 1); click('#step'); seen.push(texts('#trail, #moves'));
        click('#back'); look();
        click('#restart'); look();
        click('.node', 2); look();
        click('#here button'); seen.push([numbers('.node.yes'), numbers('.node.no')]);
        seen.push(texts('#rows td[title]'));";
    let start = json!(["toss", "Step to match", "✗", [0], [1]]);
    let matched = json!(["match", "Step to toss", "✓", [1], [0]]);
    let expected = json!([
        start,
        ["toss", "Step to toss", "✗", [0], [0]],
        matched,
        ["Nobody has a choice here.", "toss → match → end"],
        matched,
        start,
        ["end", "Step to end", "✓", [2], [2]],
        [[1, 2], [0]],
        ["✗", "✓", "✓"],
    ]);
    visit("play", &page_of(&pennies(), "same"), script, expected);
}

#[test]
fn names_stay_text_in_the_page() {
    let script = "
        for (const query of ['#state', '#labels', 'legend', '#moves label', '#here button',
                             '#here code', '#source', '.node text', '#rows th']) {
            seen.push(texts(query)[0]);
        }";
    visit("names", &page_of(&awkward(), AWKWARD), script, Value::from(vec![AWKWARD; 9]));
}

#[test]
fn text_as_the_browser_sets_it_stays_in_its_box() {
    let script = "
        const spills = (text) => {
            const inner = text.getBBox(), outer = text.parentNode.querySelector('rect').getBBox();
            return inner.x < outer.x || inner.x + inner.width > outer.x + outer.width
                || inner.y < outer.y || inner.y + inner.height > outer.y + outer.height;
        };
        if (all('#close')[0].checked) click('#close');
        seen.push(all('.node').length, all('g text').filter(spills).map((t) => t.textContent));";
    visit("boxes", &page_of(&random(10, 3), "p"), script, json!([10, []]));
}

#[test]
fn a_model_too_large_to_draw_shows_the_neighbours_and_can_be_played() {
    let script = "
        seen.push(all('svg').length, texts('#note')[0].startsWith('Too large to draw'));
        seen.push(texts('#picture pre')[0].includes('s1999'));
        click('#step'); click('#step'); click('#more');
        seen.push(texts('#trail')[0], all('#rows tr').length);
        seen.push(texts('#around > .state b'), texts('#around li.next b'), numbers('.before .state').includes(1));";
    let expected = json!([0, true, true, "s0 → s1 → s2", 2000, ["s2"], ["s3"], true]);
    visit("large", &page_of(&random(2000, 1), "p"), script, expected);
}

#[test]
fn the_neighbourhood_follows_the_play() {
    let script = "
        const look = () => seen.push([
            numbers('.before .state'), texts('#around > .state'), texts('#around .when'),
            texts('#around li .state'), numbers('#around li.next')]);
        seen.push(all('#near')[0].hidden);
        click('#close'); look();
        click('#around li .state'); look();
        seen.push(texts('#trail'));";
    let equal = "a: heads, b: heads\nor a: tails, b: tails";
    let unequal = "a: tails, b: heads\nor a: heads, b: tails";
    let expected = json!([
        true,
        [[1], ["tossno proposition"], [equal, unequal], ["match+same", "tossno change"], [1]],
        [[0], ["matchsame"], ["a: again", "a: stop"], ["toss-same", "end+over"], [0]],
        ["toss → match"],
    ]);
    visit("near", &page_of(&pennies(), "same"), script, expected);
}

#[test]
fn a_picture_too_wide_to_read_gives_way_to_the_neighbourhood_until_it_is_asked_for() {
    let script = "
        const look = () => seen.push(all('#near, #picture').map((view) => view.hidden));
        look(); click('#close'); look();";
    let mut model = random(12, 1);
    model.agents = vec!["a".repeat(140), "b".repeat(140)];
    visit("wide", &page_of(&model, "p"), script, json!([[false, true], [true, false]]));
}
