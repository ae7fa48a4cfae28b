#![allow(dead_code, reason = "each test file uses its own part")]

use std::path::{Path, PathBuf};

use proptest::test_runner::{Config, RngSeed};

/// The folder of outside test data, or `None` after saying why. In CI its absence is a failure.
pub fn data_folder() -> Option<PathBuf> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let folder = root.join(std::env::var("EVM_BSON_DATA").unwrap_or("../shared".into()));
    if folder.exists() {
        return Some(folder);
    }
    let message = format!("there is no test data in {}; set EVM_BSON_DATA", folder.display());
    assert!(std::env::var("CI").as_deref() != Ok("true"), "{message}");
    // The test harness hides `eprintln!`, but not a direct write.
    std::io::Write::write_all(&mut std::io::stderr(), format!("skipped: {message}\n").as_bytes()).unwrap();
    None
}

pub fn seeded() -> Config {
    Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, cases: 400, ..Config::default() }
}

pub fn hex(text: &str) -> Vec<u8> {
    const_hex::decode(text.split_whitespace().collect::<String>()).unwrap()
}
