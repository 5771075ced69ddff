//! Elements that others refer to by their id.

use std::cell::OnceCell;
use std::collections::HashMap;

use roxmltree::{Document, Node};

const SVG_NAMESPACE: &str = "http://www.w3.org/2000/svg";
const XLINK_NAMESPACE: &str = "http://www.w3.org/1999/xlink";

pub(super) fn is_svg_element(node: &Node<'_, '_>) -> bool {
    node.is_element() && node.tag_name().namespace().is_none_or(|uri| uri == SVG_NAMESPACE)
}

pub(super) struct Links<'a> {
    pub(super) document: &'a Document<'a>,
    /// The index of ids, which is built when the first link is followed.
    ids: OnceCell<HashMap<&'a str, Node<'a, 'a>>>,
}

impl<'a> Links<'a> {
    pub(super) fn new(document: &'a Document<'a>) -> Self {
        Self { document, ids: OnceCell::new() }
    }

    /// Returns the element that a link such as `#id` names.
    pub(super) fn follow(&self, link: &str) -> Option<Node<'a, 'a>> {
        let ids = self.ids.get_or_init(|| {
            let named =
                self.document.descendants().filter_map(|node| Some((node.attribute("id")?, node)));
            // If two elements have the same id, the first one counts.
            named.rev().collect()
        });
        ids.get(link.trim().strip_prefix('#')?).copied().filter(is_svg_element)
    }

    /// Returns the element that another one's `href` names.
    pub(super) fn target_of(&self, node: Node<'_, '_>) -> Option<Node<'a, 'a>> {
        self.follow(node.attribute("href").or(node.attribute((XLINK_NAMESPACE, "href")))?)
    }
}
