//! Game files as tools and people write them.

use amc_base::Budget;
use amc_parity::{GameFile, Mistake, Player, solve, verify};

fn parse(text: &str) -> Result<GameFile, Mistake> {
    GameFile::parse(text, &Budget::unlimited()).unwrap()
}

fn solved(text: &str) -> String {
    let file = parse(text).unwrap();
    file.show(&solve(&file.game, &Budget::unlimited()).unwrap())
}

#[test]
fn the_header_may_give_the_count_or_the_highest_id_or_be_absent() {
    for text in
        ["parity 1; 0 2 0 0;", "parity 0; 0 2 0 0;", "0 2 0 0", "parity 4000000000;0 2 0 0;"]
    {
        assert_eq!(solved(text), "paritysol 1;\n0 0 0;\n");
    }
}

#[test]
fn ids_may_come_in_any_order_and_leave_gaps() {
    let text = "start 70; 70 1 1 5 , 70 \"a;b\"; 4294967295 0 0; 5 2 0 70,5;";
    assert_eq!(solved(text), "paritysol 3;\n5 0 5;\n70 1 70;\n4294967295 1;\n");
    let file = parse(text).unwrap();
    assert_eq!(file.ids[file.start.index()], 70);
}

#[test]
fn comments_and_unusual_spaces_change_nothing() {
    let odd = "parity\u{a0}1;\n# é\n0\t1 0 1; // one\r\n1 2 1 0 \"名\"";
    assert_eq!(solved(odd), solved("0 1 0 1; 1 2 1 0;"));
}

#[test]
fn each_mistake_is_shown_at_its_place() {
    for (text, bytes, message) in [
        ("", 0..0, "expected a vertex, found an empty file"),
        ("parity 3;\n", 9..9, "expected a vertex, found the end of the file"),
        ("0 1 0 0\n1 1 0 0;", 8..9, "expected `;`, found `1`"),
        ("0 1 2 0;", 4..5, "there is no player 2"),
        ("0 -1 0 0;", 2..3, "expected a priority, found `-`"),
        ("0 1 0 0,;", 8..9, "expected a successor, found `;`"),
        ("0 1 0 0,17;", 8..10, "vertex 17 is not defined"),
        ("start 1; 0 1 0 0;", 6..7, "vertex 1 is not defined"),
        ("0 4294967296 0 0;", 2..12, "this number is too large"),
        ("0 1 0 0 \"a;\n", 8..9, "this name never ends"),
    ] {
        let mistake = parse(text).unwrap_err();
        assert_eq!((mistake.bytes, mistake.message.as_str()), (bytes, message), "{text}");
    }
}

fn warnings(text: &str) -> Vec<(usize, String)> {
    parse(text).unwrap().warnings.into_iter().map(|it| (it.bytes.start, it.message)).collect()
}

#[test]
fn the_last_definition_of_a_vertex_counts_with_a_warning() {
    let text = "1 3 0 1; 0 1 0 1; 1 5 1 0; 1 2 0 0;";
    assert_eq!(solved(text), solved("0 1 0 1; 1 2 0 0;"));
    let message = "vertex 1 is defined again, and only its last definition counts";
    assert_eq!(warnings(text), [(18, message.into()), (27, message.into())]);
}

#[test]
fn a_file_that_is_cut_anywhere_is_refused_or_warned_about() {
    let whole = "parity 4;\n0 1 0 0;\n1 2 1 0,1 \"one\";\n2 3 0 1,0;\n3 14 1 2,1,0;";
    for end in 0..whole.len() {
        assert!(!parse(&whole[..end]).is_ok_and(|file| file.warnings.is_empty()), "{end}");
    }
    for text in [whole, "parity 1;\n0 1 0 1;\n1 2 0 0\n", "0 1 0 0", "parity 9;\n9 1 0 9; # 1"] {
        assert_eq!(warnings(text), [], "{text}");
    }
    assert!(parse("parity 4;\n0 1 0 3;").unwrap_err().cure.contains("cut short"));
}

#[test]
fn reversed_priorities_let_the_lowest_decide() {
    let priorities = [0, 1, 2, 4, 7, 8, u32::MAX - 1, u32::MAX];
    for (a, b) in priorities.iter().flat_map(|&a| priorities.map(|b| (a, b))) {
        let mut file = parse(&format!("0 {a} 0 1; 1 {b} 1 0; 2 3 0 2; 3 6 0 3;")).unwrap();
        file.game.reverse_priorities();
        let solution = solve(&file.game, &Budget::unlimited()).unwrap();
        assert_eq!(solution.winner(file.start), Player::favoured_by(a.min(b)), "{a} {b}");
    }
}

#[test]
fn damaged_files_are_solved_or_refused_without_a_panic() {
    let (mut rng, budget) = (fastrand::Rng::with_seed(2), Budget::unlimited());
    let pieces: Vec<char> = "0123 ,;\"\n#/-é\u{200b}p".chars().collect();
    for _ in 0..50_000 {
        let mut text: Vec<char> =
            "parity 2; start 1; 0 1 0 1,2 \"a\"; 1 2 1 0; 2 3 1 2,0;".chars().collect();
        for _ in 0..rng.usize(1..4) {
            let at = rng.usize(..text.len());
            text.splice(
                at..at + rng.usize(..2),
                rng.choice(&pieces).copied().filter(|_| rng.bool()),
            );
        }
        let text: String = text.into_iter().collect();
        match parse(&text) {
            Ok(GameFile { game, .. }) => {
                assert_eq!(verify(&game, &solve(&game, &budget).unwrap(), &budget), Ok(Ok(())));
            }
            Err(mistake) => assert!(text.get(mistake.bytes).is_some(), "{text}"),
        }
    }
}
