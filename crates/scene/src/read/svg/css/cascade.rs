//! The cascade, which decides between an element's attributes, the style sheets and its `style`.

use std::borrow::Cow;
use std::collections::HashMap;

use cssparser::Parser;
use roxmltree::{Node, NodeId};

use super::sheet::{Declaration, Sheet, declarations};
use super::values::split_call;
use crate::read::svg::omissions::Omissions;

/// Variables that nest deeper than this are taken to refer to each other in a circle.
const MAX_VARIABLE_DEPTH: usize = 32;
/// The most bytes in a value after its variables are filled in.
const MAX_VALUE_BYTES: usize = 1 << 16;

/// What an element says about a property.
enum Specified<T> {
    Value(T),
    Inherit,
    Initial,
    /// The element says nothing, or uses the keyword `unset`.
    Unset,
}

pub(crate) struct Declared<'a> {
    node: Node<'a, 'a>,
    /// The element that a `<use>` has copied, if this is within it.
    copied: Option<NodeId>,
    /// The declarations from style sheets and `style`, with the strongest last.
    styles: Vec<Declaration<'a>>,
    /// The index in `styles` of each custom property.
    variables: HashMap<String, usize>,
    parent: Option<&'a Declared<'a>>,
    sheet: &'a Sheet<'a>,
    omissions: &'a Omissions,
}

impl<'a> Declared<'a> {
    pub(crate) fn of(
        node: Node<'a, 'a>,
        parent: Option<&'a Declared<'a>>,
        sheet: &'a Sheet<'a>,
        omissions: &'a Omissions,
    ) -> Self {
        let is_target = parent.is_some_and(|parent| parent.node.tag_name().name() == "use");
        let copied =
            if is_target { Some(node.id()) } else { parent.and_then(|parent| parent.copied) };
        let mut styles: Vec<_> = sheet.declarations_for(node, copied).cloned().collect();
        if let Some(inline) = node.attribute("style") {
            styles.extend(declarations(&mut Parser::new(inline), omissions));
        }
        styles.sort_by_key(|style| style.is_important);
        let custom = styles.iter().enumerate().filter(|(_, style)| style.name.starts_with("--"));
        let variables = custom.map(|(at, style)| (style.name.to_string(), at)).collect();
        Self { node, copied, styles, variables, parent, sheet, omissions }
    }

    /// Returns the strongest declaration that `parse` understands, and counts the others as
    /// omissions. `parse` is told whether the text comes from an attribute.
    fn specified<T>(&self, name: &str, parse: &impl Fn(&str, bool) -> Option<T>) -> Specified<T> {
        let styles = self.styles.iter().rev().filter(|style| style.name == name);
        let attribute = self.node.attribute(name).map(|text| (text, true));
        for (text, is_attribute) in styles.map(|style| (&*style.value, false)).chain(attribute) {
            let has_variables = find_variable(text).is_some();
            let Some(text) = self.filled_in(text, 0) else { return Specified::Unset };
            let (text, is) = (text.trim(), |word: &str| text.trim().eq_ignore_ascii_case(word));
            match text.len() {
                7 if is("inherit") => return Specified::Inherit,
                7 if is("initial") => return Specified::Initial,
                5 | 6 if is("unset") || is("revert") => return Specified::Unset,
                0 if !has_variables => continue,
                12 if is("revert-layer") => continue,
                _ => {}
            }
            if let Some(value) = parse(text, is_attribute) {
                return Specified::Value(value);
            }
            self.omissions.add(format!("value of {name} that is not understood"));
            // CSS picks the winner before it fills in variables, so weaker declarations are no
            // fallback here.
            if has_variables {
                break;
            }
        }
        Specified::Unset
    }

    /// Returns the value of a property that is inherited.
    pub(crate) fn inherited<T>(
        &self,
        name: &str,
        [parent, initial]: [T; 2],
        parse: impl Fn(&str) -> Option<T>,
    ) -> T {
        match self.specified(name, &|text, _| parse(text)) {
            Specified::Value(value) => value,
            Specified::Initial => initial,
            Specified::Inherit | Specified::Unset => parent,
        }
    }

    /// Returns the value of a property that is not inherited, unless it has its initial value.
    pub(crate) fn own<T>(&self, name: &str, parse: impl Fn(&str) -> Option<T>) -> Option<T> {
        self.own_by_origin(name, &|text, _| parse(text))
    }

    /// Works like [`own`](Self::own), for a property whose syntax is different in an attribute.
    pub(crate) fn own_by_origin<T>(
        &self,
        name: &str,
        parse: &impl Fn(&str, bool) -> Option<T>,
    ) -> Option<T> {
        match self.specified(name, parse) {
            Specified::Value(value) => Some(value),
            Specified::Inherit => self.parent?.own_by_origin(name, parse),
            Specified::Initial | Specified::Unset => None,
        }
    }

    /// Returns whether a property that is not inherited is one of `words`, if it is set.
    pub(crate) fn is(&self, name: &str, words: &[&str]) -> Option<bool> {
        self.own(name, |text| Some(words.iter().any(|word| text.eq_ignore_ascii_case(word))))
    }

    /// Replaces each `var()` in a value. Returns `None` if one has neither a value nor a fallback.
    fn filled_in<'t>(&self, text: &'t str, depth: usize) -> Option<Cow<'t, str>> {
        let (mut filled, mut rest) = (String::new(), text);
        while let Some(at) = find_variable(rest) {
            let (_, arguments, after) = split_call(&rest[at..])?;
            let (name, fallback) = arguments
                .split_once(',')
                .map_or((arguments, None), |(name, fallback)| (name, Some(fallback)));
            if depth == MAX_VARIABLE_DEPTH
                || filled.len() > MAX_VALUE_BYTES
                || !self.sheet.may_take(1 + rest.len() / 16)
            {
                return None;
            }
            let value = self
                .variable(name.trim(), depth + 1)
                .or_else(|| self.filled_in(fallback?, depth + 1))?;
            self.sheet.may_take(value.len() / 16);
            filled.extend([&rest[..at], " ", &value, " "]);
            rest = after;
        }
        Some(if filled.is_empty() { Cow::Borrowed(text) } else { Cow::Owned(filled + rest) })
    }

    fn variable(&self, name: &str, depth: usize) -> Option<Cow<'_, str>> {
        let mut owners = std::iter::successors(Some(self), |element| element.parent);
        let (owner, value) = owners.find_map(|owner| {
            let value = owner.styles[*owner.variables.get(name)?].value.trim();
            (!["inherit", "unset", "revert"].contains(&value)).then_some((owner, value))
        })?;
        owner.filled_in(Some(value).filter(|value| *value != "initial")?, depth)
    }
}

fn find_variable(text: &str) -> Option<usize> {
    let mut calls =
        memchr::memchr_iter(b'(', text.as_bytes()).filter_map(|open| open.checked_sub(3));
    calls.find(|&at| text.as_bytes()[at..at + 3].eq_ignore_ascii_case(b"var"))
}
