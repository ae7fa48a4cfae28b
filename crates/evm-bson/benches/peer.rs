//! This crate beside the `bson` crate, one JSON line a result. `make bench` runs it.

use std::hint::black_box;
use std::time::Instant;

use evm_bson::{Document, RawDocument};
use serde::{Deserialize, Serialize};

const ROUNDS: usize = 21;
const ROUND_NANOS: f64 = 1e7;

/// The workloads' types, over either crate's scalars.
macro_rules! workloads {
    ($module:ident, $date:ty, $decimal:ty) => {
        mod $module {
            use super::*;

            #[derive(Serialize, Deserialize)]
            #[serde(rename_all = "camelCase")]
            pub struct Record<'a> {
                name: &'a str,
                age: i32,
                hire_date: $date,
                balance: $decimal,
            }

            #[derive(Serialize, Deserialize)]
            pub struct Invoice<'a> {
                id: &'a str,
                issued: $date,
                due: $date,
                seller: Party<'a>,
                buyer: Party<'a>,
                items: Vec<Item<'a>>,
                total: $decimal,
                nonce: i64,
            }

            #[derive(Serialize, Deserialize)]
            struct Party<'a> {
                name: &'a str,
                city: &'a str,
                #[serde(serialize_with = "as_bytes")]
                wallet: &'a [u8],
            }

            #[derive(Serialize, Deserialize)]
            struct Item<'a> {
                sku: &'a str,
                description: &'a str,
                qty: i32,
                price: $decimal,
            }
        }
    };
}

workloads!(ours, evm_bson::DateTime, evm_bson::Decimal128);
workloads!(theirs, bson::DateTime, bson::Decimal128);

fn as_bytes<S: serde::Serializer>(bytes: &[u8], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_bytes(bytes)
}

fn time<T>(calls: usize, run: &impl Fn() -> T) -> f64 {
    let start = Instant::now();
    (0..calls).for_each(|_| drop(black_box(run())));
    start.elapsed().as_nanos() as f64 / calls as f64
}

/// The two take turns, so that noise falls on both alike.
fn race<A, B>(task: &str, workload: &str, target: f64, ours: impl Fn() -> A, theirs: impl Fn() -> B) {
    let calls = (ROUND_NANOS / time(200, &theirs)) as usize + 1;
    let times: (Vec<_>, Vec<_>) = (0..ROUNDS).map(|_| (time(calls, &ours), time(calls, &theirs))).unzip();
    let [ours, theirs] =
        <[_; 2]>::from(times).map(|mut times| *times.select_nth_unstable_by(ROUNDS / 2, f64::total_cmp).1);
    let result = serde_json::json!({
        "task": task, "workload": workload, "peer": "bson crate", "ours": ours, "theirs": theirs, "target": target
    });
    println!("{result}");
}

fn walk_ours(document: RawDocument<'_>) -> usize {
    let visit = |element: evm_bson::RawElement<'_>| {
        let (_, value) = black_box((element.name().unwrap(), element.value().unwrap()));
        1 + value.child().map_or(0, walk_ours)
    };
    document.iter().map(|element| visit(element.unwrap())).sum()
}

fn walk_theirs(document: &bson::RawDocument) -> usize {
    let visit = |value| match value {
        bson::RawBsonRef::Document(child) => 1 + walk_theirs(child),
        bson::RawBsonRef::Array(child) => {
            1 + walk_theirs(bson::RawDocument::from_bytes(child.as_bytes()).unwrap())
        }
        _ => 1,
    };
    document.iter().map(|element| visit(black_box(element.unwrap()).1)).sum()
}

macro_rules! race_serde {
    ($type:ident, $workload:expr, $bytes:expr) => {{
        let read_ours = || evm_bson::from_slice::<ours::$type>(black_box($bytes)).unwrap();
        let read_theirs = || bson::deserialize_from_slice::<theirs::$type>(black_box($bytes)).unwrap();
        race("serde, read", $workload, 1.0, read_ours, read_theirs);
        let (our_value, their_value) = (read_ours(), read_theirs());
        let write_ours = || evm_bson::to_vec(black_box(&our_value)).unwrap();
        let write_theirs = || bson::serialize_to_vec(black_box(&their_value)).unwrap();
        assert_eq!([&write_ours(), &write_theirs()], [$bytes; 2]);
        race("serde, write", $workload, 1.0, write_ours, write_theirs);
    }};
}

fn main() {
    let folder = std::env::var("WORKLOADS").expect("`make bench` names the folder of workloads");
    for workload in ["record", "invoice", "ledger"] {
        let bytes = &std::fs::read(format!("{folder}/{workload}.bson")).unwrap();

        let borrow_ours = || walk_ours(RawDocument::new(black_box(bytes)).unwrap());
        let borrow_theirs = || walk_theirs(bson::RawDocument::from_bytes(black_box(bytes)).unwrap());
        assert_eq!(borrow_ours(), borrow_theirs());
        race("Borrowed, read", workload, 1.2, borrow_ours, borrow_theirs);

        let read_ours = || Document::from_bytes(black_box(bytes)).unwrap();
        let read_theirs =
            || bson::Document::try_from(bson::RawDocument::from_bytes(black_box(bytes)).unwrap()).unwrap();
        race("Owned, read", workload, 1.2, read_ours, read_theirs);
        let (ours, theirs) = (read_ours(), read_theirs());
        race("Owned, write", workload, 1.2, || ours.to_bytes().unwrap(), || theirs.to_vec().unwrap());

        if workload == "record" {
            race_serde!(Record, workload, bytes)
        } else {
            race_serde!(Invoice, workload, bytes)
        }
    }
}
