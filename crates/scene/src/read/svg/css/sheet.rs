//! A document's style sheets, indexed so that an element meets only the rules that may match it.

use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::collections::HashMap;

use cssparser::{
    AtRuleParser, CowRcStr, DeclarationParser, ParseError, Parser, ParserState,
    QualifiedRuleParser, RuleBodyItemParser, RuleBodyParser, StyleSheetParser, Token,
};
use roxmltree::{Document, Node, NodeId};
use selectors::SelectorList;
use selectors::context::{MatchingForInvalidation, NeedsSelectorFlags, QuirksMode, SelectorCaches};
use selectors::matching::{MatchingContext, MatchingMode, matches_selector};
use selectors::parser::{Component, ParseRelative, Selector};

use super::matching::{Dialect, Element, Tree};
use crate::Problem;
use crate::read::svg::omissions::Omissions;

/// The most steps of matching in one file, to which `STEPS_PER_NODE` are added for each node.
const MAX_STEPS: u64 = 50_000_000;
const STEPS_PER_NODE: u64 = 100;
/// The most parts in one selector. Matching recurses once for each.
const MAX_COMBINATORS: usize = 200;

#[derive(Clone)]
pub(super) struct Declaration<'a> {
    /// The property's name. It is in lower case, unless it is a custom property.
    pub(super) name: Cow<'a, str>,
    /// The value, without comments.
    pub(super) value: Cow<'a, str>,
    pub(super) is_important: bool,
}

struct Rule {
    selector: Selector<Dialect>,
    /// The index of the rule's declarations in [`Sheet::blocks`].
    block: usize,
    /// Whether the rule is outside any `@layer`. Such rules win over those within one.
    is_unlayered: bool,
}

pub(crate) struct Sheet<'a> {
    blocks: Vec<Vec<Declaration<'a>>>,
    rules: Vec<Rule>,
    /// The rules, indexed by the id that their subject must have, or else by its class, or else by
    /// its tag.
    by_name: [HashMap<String, Vec<usize>>; 3],
    universal: Vec<usize>,
    tree: Tree,
    caches: RefCell<SelectorCaches>,
}

impl<'a> Sheet<'a> {
    pub(crate) fn of(document: &'a Document<'_>, omissions: &Omissions) -> Self {
        let nodes = document.descendants().count();
        let steps_left = Cell::new(MAX_STEPS + STEPS_PER_NODE * nodes as u64);
        let mut sheet = Self {
            blocks: Vec::new(),
            rules: Vec::new(),
            by_name: Default::default(),
            universal: Vec::new(),
            tree: Tree { identities: vec![0; nodes], steps_left },
            caches: RefCell::default(),
        };
        for node in document.descendants() {
            if node.pi().is_some_and(|instruction| instruction.target == "xml-stylesheet") {
                omissions.add("external style sheet");
            }
            let is_sheet = node.tag_name().name() == "style"
                && node.attribute("type").is_none_or(|kind| kind.is_empty() || kind == "text/css")
                && media_applies(node.attribute("media").unwrap_or_default(), omissions);
            for text in node
                .children()
                .filter(|child| is_sheet && child.is_text())
                .filter_map(|child| child.text())
            {
                Rules { sheet: &mut sheet, omissions, is_unlayered: true }
                    .read(&mut Parser::new(text));
            }
        }
        sheet
    }

    fn add(&mut self, rule: Rule) {
        let key = |component: &Component<Dialect>| match component {
            Component::ID(id) => Some((0, id.0.clone())),
            Component::Class(class) => Some((1, class.0.clone())),
            Component::LocalName(tag) => Some((2, tag.name.0.clone())),
            _ => None,
        };
        match rule.selector.iter().filter_map(key).min_by_key(|&(kind, _)| kind) {
            Some((kind, name)) => {
                self.by_name[kind].entry(name).or_default().push(self.rules.len())
            }
            None => self.universal.push(self.rules.len()),
        }
        self.rules.push(rule);
    }

    /// Returns the declarations of the rules that match an element, with the weakest rule first.
    pub(super) fn declarations_for(
        &self,
        node: Node<'_, '_>,
        copied: Option<NodeId>,
    ) -> impl Iterator<Item = &Declaration<'a>> {
        let mut found = Vec::new();
        if !self.rules.is_empty() {
            let classes = node.attribute("class").unwrap_or_default().split_ascii_whitespace();
            let names = (node.attribute("id").map(|id| (0, id)).into_iter())
                .chain(classes.map(|class| (1, class)))
                .chain([(2, node.tag_name().name())]);
            let candidates =
                names.filter_map(|(kind, name)| self.by_name[kind].get(name)).flatten();
            let mut caches = self.caches.borrow_mut();
            let mut context = MatchingContext::new(
                MatchingMode::Normal,
                None,
                &mut caches,
                QuirksMode::NoQuirks,
                NeedsSelectorFlags::No,
                MatchingForInvalidation::No,
            );
            let element = Element { node, tree: &self.tree, copied };
            let rules = candidates.chain(&self.universal).map(|&rule| &self.rules[rule]);
            found.extend(rules.take_while(|rule| self.tree.may_take(rule.selector.len())).filter(
                |rule| {
                    matches_selector(&rule.selector, 0, None, element, &mut context)
                        && self.tree.may_take(self.blocks[rule.block].len())
                },
            ));
            found.sort_by_key(|rule| (rule.is_unlayered, rule.selector.specificity(), rule.block));
        }
        found.into_iter().flat_map(|rule| &self.blocks[rule.block])
    }

    /// Counts other work on styles against the limit of matching, and returns whether any steps are
    /// left.
    pub(super) fn may_take(&self, steps: usize) -> bool {
        self.tree.may_take(steps)
    }

    pub(crate) fn check_limit(&self) -> Result<(), Problem> {
        let limit = Problem::PastLimit { limit: MAX_STEPS, what: "steps of matching style sheets" };
        if self.tree.steps_left.get() > 0 { Ok(()) } else { Err(limit) }
    }
}

/// Returns whether a list of media queries holds for a screen in light mode. A query about the
/// window is taken not to hold, and counts as an omission.
fn media_applies(queries: &str, omissions: &Omissions) -> bool {
    let holds = |query: &str| {
        let query = query.trim().trim_start_matches("only ");
        let (is_negated, query) =
            query.strip_prefix("not ").map_or((false, query), |rest| (true, rest));
        let mut terms = query.split(" and ").map(|term| term.replace(char::is_whitespace, ""));
        let all_hold = terms.all(|term| match &*term {
            "" | "all" | "screen" | "(prefers-color-scheme:light)" => true,
            "print" | "speech" | "(prefers-color-scheme:dark)" => false,
            _ => {
                omissions.add("media query");
                false
            }
        });
        all_hold != is_negated
    };
    queries.to_ascii_lowercase().split(',').any(holds)
}

fn skip_rest<'i>(input: &mut Parser<'i>) -> &'i str {
    let start = input.position();
    while input.next().is_ok() {}
    input.slice_from(start)
}

/// Reads a list of rules into a sheet.
struct Rules<'s, 'a> {
    sheet: &'s mut Sheet<'a>,
    omissions: &'s Omissions,
    is_unlayered: bool,
}

impl<'a> Rules<'_, 'a> {
    fn read(&mut self, input: &mut Parser<'a>) {
        let (omissions, rules) = (self.omissions, StyleSheetParser::new(input, self));
        rules
            .filter(Result::is_err)
            .for_each(|_| omissions.add("style rule that is not understood"));
    }
}

impl<'a> QualifiedRuleParser<'a> for Rules<'_, 'a> {
    type Prelude = SelectorList<Dialect>;
    type QualifiedRule = ();
    type Error = ();

    fn parse_prelude(&mut self, input: &mut Parser<'a>) -> Result<Self::Prelude, ParseError<()>> {
        let start = input.position();
        let list = SelectorList::parse(&Dialect, input, ParseRelative::No).ok();
        let is_short = |one: &str| {
            one.split([' ', '\t', '\n', '\r', '\u{c}', '>', '+', '~'])
                .filter(|part| !part.is_empty())
                .count()
                <= MAX_COMBINATORS
        };
        let text = input.slice_from(start);
        // Within parentheses, a comma does not end a selector.
        let fits = if text.contains('(') {
            text.matches([' ', '\t', '\n', '\r', '>', '+', '~']).count() <= 10 * MAX_COMBINATORS
        } else {
            text.split(',').all(is_short)
        };
        list.filter(|_| fits).ok_or(ParseError::custom(()))
    }

    fn parse_block(
        &mut self,
        list: Self::Prelude,
        _: &ParserState,
        input: &mut Parser<'a>,
    ) -> Result<(), ParseError<()>> {
        let (block, is_unlayered) = (self.sheet.blocks.len(), self.is_unlayered);
        self.sheet.blocks.push(declarations(input, self.omissions));
        for selector in list.slice().iter().cloned() {
            self.sheet.add(Rule { selector, block, is_unlayered });
        }
        Ok(())
    }
}

impl<'a> AtRuleParser<'a> for Rules<'_, 'a> {
    /// It is `None` if the rules in the block do not apply, and otherwise says whether they are
    /// outside any layer.
    type Prelude = Option<bool>;
    type AtRule = ();
    type Error = ();

    fn parse_prelude(
        &mut self,
        name: CowRcStr<'a>,
        input: &mut Parser<'a>,
    ) -> Result<Option<bool>, ParseError<()>> {
        let prelude = skip_rest(input);
        let applies = match &*name.to_ascii_lowercase() {
            "layer" => return Ok(Some(false)),
            "media" => media_applies(prelude, self.omissions),
            "supports" => !prelude.trim_start().starts_with("not"),
            "import" => {
                self.omissions.add("external style sheet");
                false
            }
            "container" | "scope" => return Err(ParseError::custom(())),
            _ => false,
        };
        Ok(applies.then_some(self.is_unlayered))
    }

    fn rule_without_block(&mut self, _: Option<bool>, _: &ParserState) -> Result<(), ()> {
        Ok(())
    }

    fn parse_block(
        &mut self,
        applies: Option<bool>,
        _: &ParserState,
        input: &mut Parser<'a>,
    ) -> Result<(), ParseError<()>> {
        match applies {
            Some(is_unlayered) => {
                Rules { sheet: self.sheet, omissions: self.omissions, is_unlayered }.read(input)
            }
            None => drop(skip_rest(input)),
        }
        Ok(())
    }
}

/// Parses the declarations of a rule's block or of a `style` attribute.
pub(super) fn declarations<'a>(
    input: &mut Parser<'a>,
    omissions: &Omissions,
) -> Vec<Declaration<'a>> {
    let mut block = Block;
    let read = RuleBodyParser::new(input, &mut block).filter_map(|item| {
        item.ok()?.or_else(|| {
            omissions.add("nested style rule");
            None
        })
    });
    read.collect()
}

/// Parses one declaration of a block, and gives `None` for a nested rule.
struct Block;

impl<'a> DeclarationParser<'a> for Block {
    type Declaration = Option<Declaration<'a>>;
    type Error = ();

    fn parse_value(
        &mut self,
        name: CowRcStr<'a>,
        input: &mut Parser<'a>,
        start: &ParserState,
    ) -> Result<Self::Declaration, ParseError<()>> {
        let (is_custom, written) = (name.starts_with("--"), input.slice_from(start.position()));
        let name = match written.get(..name.len()) {
            Some(same) if same == &*name && (is_custom || !same.contains(char::is_uppercase)) => {
                Cow::Borrowed(same)
            }
            _ if is_custom => Cow::Owned(name.to_string()),
            _ => Cow::Owned(name.to_ascii_lowercase()),
        };
        let first = input.position();
        while let Ok(token) = input.next() {
            // `circle:hover { ... }` is a nested rule, and must not swallow what follows it.
            if *token == Token::CurlyBracketBlock && !is_custom {
                return Err(ParseError::custom(()));
            }
        }
        let value = without_comments(input.slice_from(first));
        let end = value
            .rsplit_once('!')
            .filter(|(_, word)| word.trim().eq_ignore_ascii_case("important"));
        let (is_important, len) =
            (end.is_some(), end.map_or(value.len(), |(before, _)| before.len()));
        let value = match value {
            Cow::Borrowed(text) => Cow::Borrowed(&text[..len]),
            Cow::Owned(text) => Cow::Owned(text[..len].to_owned()),
        };
        Ok(Some(Declaration { name, value, is_important }))
    }
}

fn without_comments(text: &str) -> Cow<'_, str> {
    let Some((first, mut rest)) = text.split_once("/*") else { return Cow::Borrowed(text) };
    let mut bare = first.to_owned();
    while let Some((_, after)) = rest.split_once("*/") {
        let (kept, next) = after.split_once("/*").unwrap_or((after, ""));
        bare.extend([" ", kept]);
        rest = next;
    }
    Cow::Owned(bare)
}

impl<'a> QualifiedRuleParser<'a> for Block {
    type Prelude = ();
    type QualifiedRule = Option<Declaration<'a>>;
    type Error = ();

    fn parse_prelude(&mut self, input: &mut Parser<'a>) -> Result<(), ParseError<()>> {
        skip_rest(input);
        Ok(())
    }

    fn parse_block(
        &mut self,
        (): (),
        _: &ParserState,
        input: &mut Parser<'a>,
    ) -> Result<Self::QualifiedRule, ParseError<()>> {
        skip_rest(input);
        Ok(None)
    }
}

impl<'a> AtRuleParser<'a> for Block {
    type Prelude = ();
    type AtRule = Option<Declaration<'a>>;
    type Error = ();
}

impl<'a> RuleBodyItemParser<'a, Option<Declaration<'a>>, ()> for Block {
    fn parse_declarations(&self) -> bool {
        true
    }

    fn parse_qualified(&self) -> bool {
        true
    }
}
