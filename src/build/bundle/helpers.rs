//! The calls of helpers in the files of a bundle.
//!
//! A shape value names its module in a string, `s2_module("peg(d)", [3])`, which name resolution does not see. So the
//! root file of each unit is given an *anchor* for each such module: `module s2_anchor_peg() peg();`. An anchor is never
//! written. It keeps its module in the bundle, and tells under which name.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{DefinitionId, Units};
use crate::bindings::{Binding, Reference, Role};
use crate::build::runtime::{self, Children, DrawnCall};
use crate::source::{FileId, Span};

const ANCHOR: &str = "s2_anchor_";

/// The helpers whose first argument names a call.
const SHAPE_CONSTRUCTORS: [&str; 4] = ["s2_shape", "s2_operation", "s2_module", "s2_module_call"];

/// What a bundle has to know of the files that were in the dialect.
#[derive(Default)]
pub struct LoweredFiles {
    pub files: FxHashSet<FileId>,
    /// For the root file of each unit, the calls that shape values hold in it and in what it includes.
    pub calls: FxHashMap<FileId, BTreeSet<DrawnCall>>,
}

/// A call that a shape value holds.
pub(super) struct HeldCall<'u> {
    pub call: &'u DrawnCall,
    /// The text that names it, inside its quotes.
    pub key: Span,
    pub anchor: DefinitionId,
}

/// The text to append to the root file of a unit.
pub fn anchors(calls: &BTreeSet<DrawnCall>) -> String {
    let modules = calls.iter().filter(|call| call.children != Children::OfClient).map(|call| &call.module);
    BTreeSet::from_iter(modules).into_iter().map(|name| format!("\nmodule {ANCHOR}{name}() {name}();")).collect()
}

pub(super) fn is_anchor(binding: &Binding) -> bool {
    binding.name.starts_with(ANCHOR)
}

impl Units {
    /// Whether lowering wrote this name. It means the bundle's helper, even if a library that was built earlier has one.
    pub(super) fn is_helper(&self, reference: &Reference) -> bool {
        matches!(reference.role, Role::Call | Role::ModuleCall)
            && self.lowered.files.contains(&reference.location.file)
            && runtime::is_helper(&reference.name)
    }

    /// The call that is named after a helper's name, if that helper makes a shape value.
    pub(super) fn held_call(&self, unit: usize, helper: &Reference) -> Option<HeldCall<'_>> {
        if !self.is_helper(helper) || !SHAPE_CONSTRUCTORS.contains(&helper.name.as_str()) {
            return None;
        }
        let (file, end) = (self.project.file(helper.location.file), helper.location.span.end as usize);
        let (key, _) = file.source.text[end..].strip_prefix("(\"")?.split_once('"')?;
        let root = &self.all[unit].top.files()[0];
        let call = self.lowered.calls.get(&root.id)?.iter().rfind(|call| call.key() == key)?;
        let definitions = self.all[unit].bindings.get(&root.id)?.definitions.iter();
        let anchor = definitions.rev().find(|it| it.name.strip_prefix(ANCHOR) == Some(&call.module))?;
        Some(HeldCall { call, key: Span::new(end + 2, end + 2 + key.len()), anchor: (unit, anchor.location()) })
    }
}
