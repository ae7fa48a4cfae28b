//! Changes to what is signed. A signature for one set of types is worth nothing under another.

use alloc::{format, string::String, vec, vec::Vec};

use super::{Change, Direction};
use crate::model::Composite;
use crate::signing::{Member, RETIRED, Types};

pub const CURE: &str = "give the new shape a new name, and accept both while old signatures are about; \
                        or, if nobody signs this type, name it as unsigned";

pub fn check(old: &Composite, new: &Composite) -> Vec<Change> {
    let change = |path: String, what: String| Change { path, breaks: Direction::Both, what, cure: CURE };
    let Some(old_types) = Types::of(old).ok().filter(|_| old.is_named()) else { return Vec::new() };
    let new_types = match Types::of(new) {
        Ok(types) => types,
        // Retiring a field is taken as meant. Code that signs or verifies the type then fails loudly.
        Err(error) if error.detail().ends_with(RETIRED) => return Vec::new(),
        Err(error) => {
            let what = format!("it can no longer be signed ({})", error.detail());
            return vec![change(error.path().unwrap_or_default().into(), what)];
        }
    };
    let mut changes = Vec::new();
    if old.name() != new.name() {
        changes.push(change(
            String::new(),
            format!("its signed name was {}, and is {}", old.name(), new.name()),
        ));
    }
    for (name, before) in old_types.iter() {
        // A type that is gone shows as a change to the member that held it.
        let Some((_, after)) = new_types.iter().find(|(other, _)| *other == name) else { continue };
        let place =
            |member: &str| if name == old.name() { member.into() } else { format!("{name}.{member}") };
        let type_in = |members: &[Member], wanted: &Member| {
            members.iter().find(|member| member.name == wanted.name).map(|member| member.ty.clone())
        };
        let count = changes.len();
        for member in before.iter().chain(after.iter().filter(|member| type_in(before, member).is_none())) {
            let what = match (type_in(before, member), type_in(after, member)) {
                (Some(was), Some(is)) if was == is => continue,
                (Some(was), Some(is)) => format!("it was signed as {was}, and is signed as {is}"),
                (Some(_), None) => "it is no longer in the EIP-712 type".into(),
                (None, _) => "it is new in the EIP-712 type".into(),
            };
            changes.push(change(place(&member.name), what));
        }
        if let Some((moved, _)) =
            before.iter().zip(after).find(|(was, is)| was != is && changes.len() == count)
        {
            changes.push(change(place(&moved.name), "it has moved within the EIP-712 type".into()));
        }
    }
    changes
}
