//! What the `selectors` crate needs to match an XML tree.

use std::cell::Cell;
use std::fmt;

use cssparser::{ParseError, ToCss};
use precomputed_hash::PrecomputedHash;
use roxmltree::{Node, NodeId};
use selectors::attr::{AttrSelectorOperation, CaseSensitivity, NamespaceConstraint};
use selectors::bloom::BloomFilter;
use selectors::matching::{ElementSelectorFlags, MatchingContext};
use selectors::parser::{NonTSPseudoClass, PseudoElement, SelectorParseErrorKind};
use selectors::{OpaqueElement, SelectorImpl};

/// The selectors of a still picture, in which nothing is hovered over or focused.
#[derive(Clone, Debug)]
pub(super) struct Dialect;

/// A name in a selector. No pseudo-class or pseudo-element matches, except those for links.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Name(pub(super) String);

impl From<&str> for Name {
    fn from(text: &str) -> Self {
        Self(text.to_owned())
    }
}

impl AsRef<str> for Name {
    fn as_ref(&self) -> &str {
        &self.0
    }
}

impl ToCss for Name {
    fn to_css<W: fmt::Write>(&self, out: &mut W) -> fmt::Result {
        cssparser::serialize_identifier(&self.0, out)
    }
}

/// Only Bloom filters need this hash, and none is used.
impl PrecomputedHash for Name {
    fn precomputed_hash(&self) -> u32 {
        0
    }
}

impl PseudoElement for Name {}

impl NonTSPseudoClass for Name {
    fn is_active_or_hover(&self) -> bool {
        false
    }

    fn is_user_action_state(&self) -> bool {
        false
    }
}

impl SelectorImpl for Dialect {
    type ExtraMatchingData<'a> = ();
    type AttrValue = Name;
    type Identifier = Name;
    type LocalName = Name;
    type NamespaceUrl = Name;
    type NamespacePrefix = Name;
    type BorrowedNamespaceUrl = Name;
    type BorrowedLocalName = Name;
    type NonTSPseudoClass = Name;
    type PseudoElement = Name;
}

impl selectors::Parser<'_> for Dialect {
    type Impl = Self;
    type Error = SelectorParseErrorKind;

    fn parse_nth_child_of(&self) -> bool {
        true
    }

    fn parse_is_and_where(&self) -> bool {
        true
    }

    fn parse_has(&self) -> bool {
        true
    }

    fn parse_non_ts_pseudo_class(&self, name: &str) -> Result<Name, ParseError<Self::Error>> {
        Ok(name.into())
    }

    fn parse_pseudo_element(&self, name: &str) -> Result<Name, ParseError<Self::Error>> {
        Ok(name.into())
    }
}

/// What all elements of a document share.
#[derive(Debug)]
pub(super) struct Tree {
    /// A byte for each node, whose address is the node's identity.
    pub(super) identities: Vec<u8>,
    /// The number of steps that matching may still take. Without a limit, nested selectors could
    /// take almost forever.
    pub(super) steps_left: Cell<u64>,
}

impl Tree {
    pub(super) fn may_take(&self, steps: usize) -> bool {
        self.steps_left.set(self.steps_left.get().saturating_sub(steps as u64));
        self.steps_left.get() > 0
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Element<'a, 'input> {
    pub(super) node: Node<'a, 'input>,
    pub(super) tree: &'a Tree,
    /// The element that a `<use>` has copied, if this is within it. Selectors cannot see out of a
    /// copy.
    pub(super) copied: Option<NodeId>,
}

impl<'a, 'input> Element<'a, 'input> {
    fn step(&self, to: impl FnOnce(&Node<'a, 'input>) -> Option<Node<'a, 'input>>) -> Option<Self> {
        self.tree.may_take(1).then(|| to(&self.node))?.map(|node| Self { node, ..*self })
    }

    /// Returns an attribute's value, and counts a long one as several steps.
    fn attribute(&self, name: &str) -> Option<&'a str> {
        self.node.attribute(name).filter(|value| self.tree.may_take(1 + value.len() / 32))
    }
}

impl selectors::Element for Element<'_, '_> {
    type Impl = Dialect;

    fn opaque(&self) -> OpaqueElement {
        OpaqueElement::new(&self.tree.identities[self.node.id().get_usize()])
    }

    fn parent_element(&self) -> Option<Self> {
        self.step(Node::parent_element).filter(|_| self.copied != Some(self.node.id()))
    }

    fn prev_sibling_element(&self) -> Option<Self> {
        self.step(Node::prev_sibling_element)
    }

    fn next_sibling_element(&self) -> Option<Self> {
        self.step(Node::next_sibling_element)
    }

    fn first_element_child(&self) -> Option<Self> {
        self.step(Node::first_element_child)
    }

    fn has_local_name(&self, name: &Name) -> bool {
        self.node.tag_name().name() == name.0
    }

    fn has_namespace(&self, namespace: &Name) -> bool {
        self.node.tag_name().namespace().unwrap_or_default() == namespace.0
    }

    fn is_same_type(&self, other: &Self) -> bool {
        self.node.tag_name() == other.node.tag_name()
    }

    fn attr_matches(
        &self,
        _: &NamespaceConstraint<&Name>,
        name: &Name,
        test: &AttrSelectorOperation<&Name>,
    ) -> bool {
        self.attribute(&name.0).is_some_and(|value| test.eval_str(value))
    }

    fn has_id(&self, id: &Name, _: CaseSensitivity) -> bool {
        self.attribute("id") == Some(&id.0)
    }

    fn has_class(&self, name: &Name, _: CaseSensitivity) -> bool {
        self.attribute("class")
            .is_some_and(|all| all.split_ascii_whitespace().any(|class| class == name.0))
    }

    fn match_non_ts_pseudo_class(
        &self,
        class: &Name,
        _: &mut MatchingContext<'_, Dialect>,
    ) -> bool {
        self.is_link() && matches!(&*class.0, "link" | "any-link")
    }

    fn is_link(&self) -> bool {
        self.node.tag_name().name() == "a"
    }

    fn is_empty(&self) -> bool {
        self.node
            .children()
            .all(|child| self.tree.may_take(1) && (child.is_comment() || child.is_pi()))
    }

    fn is_root(&self) -> bool {
        self.node.parent_element().is_none()
    }

    // The rest is about HTML, shadow trees and live pages.

    fn parent_node_is_shadow_root(&self) -> bool {
        false
    }

    fn containing_shadow_host(&self) -> Option<Self> {
        None
    }

    fn is_pseudo_element(&self) -> bool {
        false
    }

    fn is_html_element_in_html_document(&self) -> bool {
        false
    }

    fn match_pseudo_element(&self, _: &Name, _: &mut MatchingContext<'_, Dialect>) -> bool {
        false
    }

    fn apply_selector_flags(&self, _: ElementSelectorFlags) {}

    fn is_html_slot_element(&self) -> bool {
        false
    }

    fn has_custom_state(&self, _: &Name) -> bool {
        false
    }

    fn imported_part(&self, _: &Name) -> Option<Name> {
        None
    }

    fn is_part(&self, _: &Name) -> bool {
        false
    }

    fn add_element_unique_hashes(&self, _: &mut BloomFilter) -> bool {
        false
    }
}
