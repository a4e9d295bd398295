//! Hover and signature help.

use lsp_types::{
    Documentation, Hover, HoverContents, ParameterInformation, ParameterLabel, SignatureHelp, SignatureInformation,
};

use super::analysis::Analysis;
use super::cursor::{Call, Cursor};
use super::description::{Signature, documentation, heading, markdown, parameter_name};
use super::positions;
use super::runner::RunResults;
use crate::bindings::{BindingKind, Target};

pub fn hover(analysis: &Analysis, offset: u32, last_run: Option<&RunResults>) -> Option<Hover> {
    let source = analysis.source();
    let (span, target) = analysis.name_at(offset)?;
    if matches!(target, Target::Unknown | Target::BuiltinParameter) {
        return None;
    }
    let name = source.slice(span).trim_matches('`');
    let language = analysis.file.language.extension();
    let mut parts = vec![format!("```{language}\n{}\n```", heading(name, &target))];
    if let Target::Binding(binding) = &target {
        let is_global = binding.kind == BindingKind::Variable && binding.scope.is_none();
        let is_in_model = analysis.top_level.files().iter().any(|file| file.id == binding.file.id);
        if let Some(run) = last_run.filter(|_| is_global && is_in_model)
            && let Some(value) = run.values.get(&binding.name)
        {
            let when = if run.is_outdated { " when last saved" } else { "" };
            parts.push(format!("Value{when}: `{value}`"));
        }
    }
    parts.extend(documentation(name, &target));
    if let Target::Binding(binding) = &target
        && binding.file.id != analysis.file.id
    {
        parts.push(format!("From `{}`", binding.file.path().file_name()?.display()));
    }
    Some(Hover {
        contents: HoverContents::Markup(markdown(parts.join("\n\n"))),
        range: Some(positions::range(source, span)),
    })
}

/// What a call's name means: by the parsed text if it has that call, or else by the names that are visible there.
pub fn callee(analysis: &Analysis, call: &Call<'_>) -> Option<(Signature, Target)> {
    let name = analysis.source().slice(call.callee).trim_matches('`');
    if analysis.bindings.definition_at(call.callee.start).is_some() {
        return None;
    }
    let reference = analysis.bindings.reference_at(call.callee.start);
    let resolved = reference.into_iter().flat_map(|reference| [reference.meant(), &reference.target]);
    let callable =
        |target: Target| Some((Signature::new(name, &target), target)).filter(|(it, _)| it.parameters.is_some());
    resolved.cloned().find_map(callable).or_else(|| analysis.look_up(name, call.callee.start).find_map(callable))
}

pub fn signature_help(analysis: &Analysis, offset: u32) -> Option<SignatureHelp> {
    let call = Cursor::new(&analysis.source().text, analysis.file.language, offset).call()?;
    let (signature, target) = callee(analysis, &call)?;
    let declared = signature.parameters.as_deref()?;
    let active = match call.name {
        Some(name) => declared.iter().position(|declared| parameter_name(declared) == name),
        None if declared.last().is_some_and(|last| last.ends_with('…')) => {
            Some(call.position.min(declared.len() - 1))
        }
        None => Some(call.position),
    };
    let mut start = signature.name.len() as u32 + 1;
    let parameters = declared.iter().map(|declared| {
        let end = start + declared.encode_utf16().count() as u32;
        let label = ParameterLabel::LabelOffsets([std::mem::replace(&mut start, end + 2), end]);
        ParameterInformation { label, documentation: None }
    });
    let information = SignatureInformation {
        label: signature.label(),
        documentation: documentation(&signature.name, &target).map(|text| Documentation::MarkupContent(markdown(text))),
        parameters: Some(parameters.collect()),
        active_parameter: None,
    };
    // An index past the last parameter marks none.
    let active_parameter = Some(active.unwrap_or(declared.len()) as u32);
    Some(SignatureHelp { signatures: vec![information], active_signature: Some(0), active_parameter })
}
