//! Everyday patterns whose DFAs are too large.

use std::path::PathBuf;

use fastrand::Rng;
use starlift_codegen::{Matcher, Source, Text};
use starlift_runtime::aot::simulate::Goal;

use crate::c::check;
use crate::samples::Sample;
use crate::systems::{OBJECT, SOURCE};

const EMAIL: &str = r"^[a-z0-9._+-]{1,64}@[a-z0-9.-]{1,255}\.[a-z]{2,24}$";
const URL: &str = r"^https?://[a-z0-9.-]{1,256}\.[a-z]{1,6}\b\S*$";

#[test]
fn long_counted_repeats_compile_and_keep_their_bounds() {
    let rng = &mut Rng::with_seed(1);
    // In the last three, only some of the DFAs are too large.
    let patterns =
        [EMAIL, URL, "a[ab]{12}c+d", "^([ab]*)(a[ab]{12})?[ab]*", "^(?:|[ab]*a[ab]{12})"];
    let mut samples = patterns.map(|pattern| Sample::new(pattern, true, rng));
    for (user, host, end) in
        [(64, 255, 24), (65, 255, 24), (64, 256, 24), (64, 255, 25), (1, 257, 6)]
    {
        let domain = format!("{}.{}", "b".repeat(host), "c".repeat(end));
        samples[0].texts.push(format!("{}@{domain}", "a".repeat(user)).into());
        samples[1].texts.push(format!("http://{}/é", &domain[..host + 1 + end.min(6)]).into());
    }
    check("validators-object", &OBJECT, samples.to_vec(), Matcher::new);
    check("validators-source", &SOURCE, samples.to_vec(), Matcher::new);
}

#[test]
#[ignore = "needs STARLIFT_CORPUS"]
fn nearly_all_of_regexlib_compiles() {
    let root = PathBuf::from(std::env::var_os("STARLIFT_CORPUS").expect("STARLIFT_CORPUS is set"));
    let file = std::fs::read(root.join("wild/regexlib.json")).unwrap();
    let file: serde_json::Value = serde_json::from_slice(&file).unwrap();
    let patterns = file["patterns"].as_array().unwrap().iter().map(|p| p.as_str().unwrap());
    let (rng, mut simulated) = (&mut Rng::with_seed(1), Vec::new());
    // `regex-syntax` refuses look-around.
    let is_valid = |p: &&str| regex_syntax::parse(p).is_ok() && starlift::Regex::new(p).is_ok();
    let (mut valid, mut refused) = (0, 0);
    for pattern in patterns.filter(is_valid) {
        valid += 1;
        let Ok(matcher) = Source::new(pattern, Text::Bytes).and_then(Matcher::new) else {
            refused += 1;
            continue;
        };
        if matcher
            .engines()
            .any(|(goal, engine)| goal != Goal::Whole && engine.automaton().is_none())
        {
            simulated.push(pattern);
        }
    }
    println!("of {valid} patterns, {refused} are refused, and {} need simulation", simulated.len());
    assert!(valid > 3000 && 50 * refused <= valid);
    simulated.retain(|pattern| regex::bytes::Regex::new(pattern).is_ok());
    let samples = simulated.iter().step_by(6).map(|pattern| Sample::new(pattern, true, rng));
    check("regexlib", &SOURCE, samples.collect(), Matcher::new);
}
