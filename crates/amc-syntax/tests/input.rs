//! Files as people write them, very large ones, and ones that are no specification at all.

mod common;

use amc_syntax::{
    Formulas, MAX_AGENTS, MAX_BOUNDED_STEPS, MAX_CONTROLLED, MAX_NESTING, ReadOptions, Source,
    Spec, Syntax, parse_ltl,
};
use common::{assert_refused, read, read_as, trees};

const SAMPLE: &str =
    "# Café\nagents zoé, bob;\nfair: AG (zoé_has -> <<bob>> F bob_has);\nEF zoé_has;\n";

fn decoded(bytes: &[u8]) -> Spec {
    let source = Source::decode("test", bytes).unwrap();
    Spec::read(&source, &ReadOptions::default()).unwrap_or_else(|error| panic!("{error}"))
}

#[test]
fn encodings_line_ends_and_invisible_characters_change_nothing() {
    let utf16 =
        |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
    let marked = format!("\u{feff}{SAMPLE}");
    let texts = [
        marked.clone(),
        SAMPLE.replace('\n', "\r\n"),
        SAMPLE.replace('\n', "\r"),
        SAMPLE.replace(' ', "\t"),
        SAMPLE.replace(' ', "\u{a0}"),
        SAMPLE.replace(' ', "\u{200b}"),
        SAMPLE.replace("bob_", "bob_\u{200b}"),
        SAMPLE.replacen('é', "e\u{301}", 2),
        SAMPLE.trim_end_matches([';', '\n']).to_owned(),
        format!("{SAMPLE}\u{1a}"),
    ];
    let files: [Vec<u8>; 4] = [
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(SAMPLE, u16::to_le_bytes),
        SAMPLE.chars().map(|c| c as u8).collect(),
    ];
    let expected = read(SAMPLE);
    for bytes in texts.map(String::into_bytes).into_iter().chain(files) {
        let spec = decoded(&bytes);
        assert_eq!(trees(&spec), trees(&expected), "{bytes:?}");
        assert_eq!(spec.source_line(&spec.requirements[1]).unwrap().0, 4);
    }
    assert_eq!(trees(&decoded(b"# \x93quoted\x94 \x81\np")), trees(&read("p")));
}

#[test]
fn a_ligature_is_its_letters() {
    let typeset = read("ﬁnish & \"oﬀ ﬂow\" & <<oﬃce>> X baﬄe & ﬆop & deﬁ\u{301}");
    let typed = read("finish & \"off flow\" & <<office>> X baffle & stop & defí");
    assert_eq!(trees(&typeset), trees(&typed));
}

#[test]
fn empty_and_binary_files_are_called_so() {
    for (bytes, cause) in [
        (&b""[..], "empty"),
        (b"\xef\xbb\xbf \r\n", "empty"),
        (b"\x7fELF\x02\x01\x01\0\0", "binary"),
        (b"\x1f\x8b\x08\x08\x03", "binary"),
    ] {
        assert!(Source::decode("test", bytes).unwrap_err().message().contains(cause));
    }
}

#[test]
fn long_and_deep_formulas_are_read_and_printed() {
    let conjuncts: Vec<String> = (0..100_000).map(|at| format!("p{at}")).collect();
    let flat = read(&conjuncts.join(" & "));
    assert_eq!(flat.formulas[flat.requirements[0].formula].children().count(), 100_000);
    let grouped = read(&format!("{}{}", "(".repeat(99_999), conjuncts.join(") & ")));
    assert_eq!(grouped.formulas.id_bound(), flat.formulas.id_bound());

    for nest in ["<<a>> X ", "p U ", "mu x. EX x | "] {
        let spec = read(&format!("{}q", nest.repeat(30_000)));
        let again = read(&spec.show(spec.requirements[0].formula));
        assert_eq!(again.formulas.id_bound(), spec.formulas.id_bound(), "{nest}");
    }
}

#[test]
fn a_chain_of_doubling_lets_stays_small_in_the_store_and_in_print() {
    let step = |at| format!("let n{} = EX n{at} & AX n{at};", at + 1);
    let spec = read(&format!("let n0 = p; {} n50 | q", (0..50).map(step).collect::<String>()));
    let formula = spec.requirements[0].formula;
    assert!(spec.formulas.id_bound() < 1000);
    assert_eq!(spec.show(formula), "n50 | q");
    let expanded = spec.formulas.show(formula);
    assert!(expanded.len() < 100_000 && expanded.ends_with('…'));
}

#[test]
fn each_limit_is_reached_and_the_next_size_is_refused() {
    let names = |count| (0..count).map(|at| format!("n{at}")).collect::<Vec<_>>().join(",");
    let texts = |extra: usize| {
        let depth = MAX_NESTING + extra;
        [
            (format!("{}p{}", "(".repeat(depth), ")".repeat(depth)), "nested more than"),
            (format!("agents {}; p", names(MAX_AGENTS + extra)), "agents"),
            (format!("<<{}>> X p", names(MAX_AGENTS + extra)), "agents"),
            (format!("controls a: {}", names(MAX_CONTROLLED + extra)), "controls more than"),
        ]
    };
    for ((fitting, _), (excessive, words)) in texts(0).iter().zip(&texts(1)) {
        assert_eq!(read(fitting).requirements.len(), 1);
        assert_refused(Syntax::Amc, &[(excessive, words)]);
    }
}

#[test]
fn every_syntax_has_the_nesting_limit() {
    for &(_, syntax) in Syntax::NAMES {
        let nested = |depth| format!("{}p{}", "(".repeat(depth), ")".repeat(depth));
        assert!(read_as(syntax, &nested(MAX_NESTING)).is_ok());
        let too_many = |unit: &str| unit.repeat(MAX_NESTING + 1) + " p";
        for text in [nested(MAX_NESTING + 1), too_many("~"), too_many("X"), too_many("p <-> ")] {
            assert_refused(syntax, &[(&text, "nested more than")]);
        }
    }
    let ltl = Source::new("test", "(".repeat(MAX_NESTING + 1));
    let error = parse_ltl(&ltl, &mut Formulas::default()).unwrap_err();
    assert!(error.message().contains("nested more than"));
}

#[test]
fn the_bounds_of_a_specification_have_one_limit() {
    let half = MAX_BOUNDED_STEPS / 2;
    for syntax in [Syntax::Amc, Syntax::Spot] {
        assert!(read_as(syntax, &format!("X[{half}] p; G[0:{half}] q")).is_ok());
        let over = format!("X[{half}] p; G[0:{half}] X[1] q");
        let words = "add up to more than";
        assert_refused(syntax, &[(&over, words), ("F[0:99999999999999999999] p", words)]);
    }
}

/// Whatever is accepted must be closed state formulas; whatever is not gets a short message.
fn assert_handled(source: &Source) {
    for syntax in [Syntax::Amc, Syntax::Tatl, Syntax::MlSolver, Syntax::Spot] {
        match read_as(syntax, source.text()) {
            Ok(spec) => {
                for formula in spec.requirements.iter().map(|it| it.formula) {
                    let store = &spec.formulas;
                    assert!(
                        store.is_state(formula) && store.is_closed(formula),
                        "{}",
                        source.text()
                    );
                    read(&store.show(formula));
                }
            }
            Err(error) => assert!(error.to_string().len() < 2000),
        }
    }
    let mut store = Formulas::default();
    assert!(parse_ltl(source, &mut store).ok().is_none_or(|ltl| store.is_linear(ltl.formula)));
}

#[test]
fn no_sequence_of_tokens_or_bytes_makes_a_reader_panic() {
    let tokens = r#"p q x X Y U W AG E F mu nu μ . .p ( ) ( ) [ ] [[ ]] << >> <<1>> <> [] ! & | ->
        <-> <== <~~> , ; : = let agents controls turn_based " \ "a" # // /* */ 1 tt _ é ⟦ ⟧ □ ⟨ “
        and not M X[ F[ 2 .. { } ∀ ∅ $ ~ \Box \mathit{ \langle \pi \_ \U \begin{ GFa ̅ ā ltl > Ⓧ"#;
    let tokens: Vec<&str> = tokens.split_whitespace().collect();
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..40_000 {
        let pieces = (0..random.usize(1..9)).map(|_| {
            [tokens[random.usize(..tokens.len())], ["", " ", " ", "\n"][random.usize(..4)]].concat()
        });
        assert_handled(&Source::new("test", pieces.collect::<String>()));
    }
    let seeds = [
        SAMPLE,
        "let f = μX.p|⟪a⟫XX; controls a: p; A[f U \"q\"]",
        "nu Y.[]Y & <>p_1",
        "<<1>>pUq",
        r"$\langle\!\langle é\rangle\rangle~\mathbf{G}\,\mathit{a\_é}_{1} \U\pi$",
        "ltl n { [](x > 2) V GFa̅ xor F[1:2]b=0 }",
    ];
    for _ in 0..20_000 {
        let mut bytes = seeds[random.usize(..seeds.len())].as_bytes().to_vec();
        for _ in 0..random.usize(1..4) {
            let (at, other) = (random.usize(..bytes.len()), random.usize(..bytes.len()));
            match random.u8(..3) {
                0 => bytes[at] = random.u8(..),
                1 => bytes.insert(at, bytes[other]),
                _ => _ = bytes.remove(at),
            }
        }
        Source::decode("test", bytes).iter().for_each(assert_handled);
    }
}
