//! The JSON Schema of models against the examples. The validator knows just the keywords that the
//! schema uses, and fails on any other.

use std::fs;
use std::path::Path;

use serde_json::{Value, json};

use crate::games::system;

fn read(path: impl AsRef<Path>) -> Value {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path);
    serde_json::from_str(&fs::read_to_string(path).unwrap()).unwrap()
}

fn is_valid(root: &Value, schema: &Value, value: &Value) -> bool {
    let Some(keywords) = schema.as_object() else { return schema == true };
    let items = || value.as_array().into_iter().flatten();
    let members = || value.as_object().into_iter().flatten();
    let meets = |schema: &Value| is_valid(root, schema, value);
    let is_free = |key: &str| {
        schema.get("patternProperties").is_some() && (key.starts_with("x-") || key.starts_with('$'))
    };
    keywords.iter().all(|(keyword, argument)| {
        let list = || argument.as_array().unwrap().iter();
        let number = || argument.as_u64().unwrap() as usize;
        match keyword.as_str() {
            "$schema" | "$defs" | "title" | "description" | "then" | "else" => true,
            "$ref" => meets(root.pointer(&argument.as_str().unwrap()[1..]).unwrap()),
            "type" => match argument.as_str().unwrap() {
                "object" => value.is_object(),
                "array" => value.is_array(),
                "string" => value.is_string(),
                other => panic!("unknown type {other}"),
            },
            "const" => value == argument,
            "enum" => list().any(|it| it == value),
            "required" => list().all(|key| value.get(key.as_str().unwrap()).is_some()),
            "properties" => members()
                .all(|(key, member)| argument.get(key).is_none_or(|it| is_valid(root, it, member))),
            "patternProperties" => *argument == json!({"^(x-|\\$)": true}),
            "additionalProperties" => members()
                .filter(|(key, _)| schema["properties"].get(key).is_none() && !is_free(key))
                .all(|(_, member)| is_valid(root, argument, member)),
            "minProperties" => members().count() >= number(),
            "items" => items().all(|item| is_valid(root, argument, item)),
            "minItems" => items().count() >= number(),
            "maxItems" => items().count() <= number(),
            "uniqueItems" => items().all(|item| items().filter(|it| *it == item).count() == 1),
            "allOf" => list().all(meets),
            "oneOf" => list().filter(|it| meets(it)).count() == 1,
            "if" => schema.get(if meets(argument) { "then" } else { "else" }).is_none_or(meets),
            other => panic!("unknown keyword {other}"),
        }
    })
}

#[test]
fn the_examples_meet_the_schema_and_need_their_version() {
    let (schema, mut versions) = (read("crates/cgs/model.schema.json"), [0; 3]);
    let examples = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples")).unwrap();
    let paths = examples.map(|entry| entry.unwrap().path());
    let files = paths.filter(|path| path.extension().is_some_and(|it| it == "json")).map(read);
    for mut model in files.filter(|file| file["format"] == "amc-cgs") {
        let written = system(&model).unwrap().to_model(&Default::default()).unwrap().to_json();
        assert!(is_valid(&schema, &schema, &serde_json::from_str(&written).unwrap()), "{written}");
        assert!(is_valid(&schema, &schema, &model), "{model}");
        let version = model["version"].as_u64().unwrap() as usize;
        versions[version - 1] += 1;
        model["version"] = json!(version - 1);
        assert!(!is_valid(&schema, &schema, &model) && system(&model).is_err(), "{model}");
    }
    assert!(!versions.contains(&0), "{versions:?}");
}
