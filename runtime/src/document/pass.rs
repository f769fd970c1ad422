//! One pass over a document after an edit, which keeps or parses each segment in turn.

use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;

use super::build::SegmentBuilder;
use super::hint::KnownSegments;
use super::layout::{Layout, Source};
use super::segment::{Repair, Segment};
use super::symbol::{Place, Symbol};
use super::{Lines, Replacement};
use crate::engines::Stop;
use crate::error::{Error, Text};
use crate::id::{Entry, State};
use crate::lexing::{Lexer, Scanner};
use crate::recovery::{MAX_TOKENS_WITH_SHORTCUTS, Measured, Recovery, RepairLoop, Replay, SearchLog, WINDOW};

/// A segment records the stack, so it has at least this many bytes for each symbol on it.
const BYTES_PER_SYMBOL: usize = 4;

/// The work of bringing a document up to date, which its parser starts with [`Reparse::run`].
#[doc(hidden)]
pub struct Reparse<'a> {
    /// The new text, and its lines.
    pub(super) text: Text<'a>,
    pub(super) lines: &'a Lines,
    pub(super) replacement: Replacement,
    /// The segments of the old text.
    pub(super) old: &'a [Box<Segment>],
}

/// The result of [`Reparse::run`].
#[doc(hidden)]
pub struct Reparsed {
    pub(super) layout: Layout,
    pub(super) entry: Entry,
    /// The symbol of the entry rule.
    pub(super) root: Symbol,
    pub(super) errors: Vec<Error>,
}

impl<'a> Reparse<'a> {
    /// Parses what the edit may have changed. Returns `None` if the text must be parsed as a whole.
    ///
    /// `lexer` stands at the start of the text. Its scanner reads at most `backtrack` bytes beyond the byte after
    /// a token, except where it goes through the tables.
    pub fn run<E: Replay, S: Scanner>(
        self,
        recovery: &Recovery<'_>,
        engine: &E,
        entry: Entry,
        (lexer, backtrack): (Lexer<'a, S>, usize),
    ) -> Option<Reparsed> {
        // A deferred node would go into an earlier segment, and a fused token could take in several.
        let has_fixed_segments = !recovery.shapes.defers() && !recovery.shapes.fuses();
        (E::IS_RESUMABLE && has_fixed_segments && u32::try_from(self.text.bytes().len()).is_ok())
            .then_some(())?;
        let mut repairs = RepairLoop::new(recovery, entry, lexer.clone(), self.text);
        repairs.use_line_starts(self.lines.starts());
        let start = recovery.glr.tables().start(entry);
        let layout = Layout::new(self.old, &self.replacement);
        let (stack, symbols) = (vec![start], Vec::new());
        let (old, text, at, unrepaired) = (self.old, self.text.bytes(), Place::START, 0);
        let mut pass = Pass {
            recovery,
            engine,
            old,
            text,
            lexer,
            backtrack,
            repairs,
            layout,
            start,
            stack,
            symbols,
            at,
            unrepaired,
        };
        while !pass.stack.is_empty() {
            pass.advance()?;
        }
        let Pass { repairs, layout, symbols, at, .. } = pass;
        // With contexts, the parse may have read other tokens than a lexer finds with no parser.
        let is_known =
            recovery.glr.tables().contexts.is_empty() && (at.token as usize) < MAX_TOKENS_WITH_SHORTCUTS;
        let known = KnownSegments::new(old, if is_known { &layout.placed } else { &[] });
        let errors = repairs.finish_with(known).errors;
        Some(Reparsed { layout, entry, root: *symbols.first()?, errors })
    }
}

/// The state of a pass between two segments.
struct Pass<'p, 'i, E, S> {
    recovery: &'p Recovery<'p>,
    engine: &'p E,
    old: &'p [Box<Segment>],
    text: &'p [u8],
    /// The lexer at the start of the text.
    lexer: Lexer<'i, S>,
    backtrack: usize,
    /// One loop takes all errors in turn, since what it reports depends on what it has reported.
    repairs: RepairLoop<'p, Lexer<'i, S>>,
    layout: Layout,
    start: State,
    /// The parser's stack after the placed segments, which is empty once it accepts, and the stack's symbols.
    stack: Vec<State>,
    symbols: Vec<Symbol>,
    at: Place,
    /// The index of the first placed segment after the latest repair.
    unrepaired: usize,
}

impl<'p, 'i, E: Replay, S: Scanner> Pass<'p, 'i, E, S> {
    /// Places one more segment.
    fn advance(&mut self) -> Option<()> {
        let offset = self.at.byte as usize;
        let fitting = self.layout.candidate_at(offset).filter(|&index| self.fits(index));
        match fitting.map(|index| (index, &self.old[index].repair)) {
            Some((index, None)) if self.add(Source::Kept(index)).is_some() => Some(()),
            Some((_, Some(repair))) if repair.holds_window || self.unrepaired == self.layout.placed.len() => {
                self.repair(repair.clone())
            }
            _ => self.parse(),
        }
    }

    /// Whether the old segment `index` began in the state that the parser and the lexer are in now.
    #[inline]
    fn fits(&self, index: usize) -> bool {
        let lexer_fits = || match (index.checked_sub(1), self.layout.placed.last()) {
            (Some(before), Some(last)) => match (&self.old[before].lexer, &last.segment(self.old).lexer) {
                (Some(old), Some(new)) => core::ptr::eq(old, new) || old.reads_like(new),
                _ => false,
            },
            (before, last) => before.is_none() && last.is_none(),
        };
        let Segment { seen, gotos, .. } = &*self.old[index];
        let below = || self.stack[self.stack.len() - seen.len() - 1];
        let has_goto = |&(rule, target): &_| self.recovery.glr.tables().goto(below(), rule) == target;
        self.layout.is_untouched_before(index)
            || self.stack.ends_with(seen) && gotos.iter().all(has_goto) && lexer_fits()
    }

    /// Parses a new segment, and repairs it if it has an error.
    fn parse(&mut self) -> Option<()> {
        let offset = self.at.byte as usize;
        // An edit costs a little for each segment, and much for each byte of a few of them.
        let length = (self.text.len().isqrt() * 3 / 2).max(BYTES_PER_SYMBOL * self.stack.len());
        let until = self.layout.next_pause(offset, length);
        let mut tokens = Measured::new(self.lexer_here(), offset);
        let mut builder = SegmentBuilder::new(self.recovery, &self.symbols, length);
        let is_due = move |Measured { tokens, last }: &Measured<Lexer<S>>| {
            last.end >= until && last.start < last.end && tokens.can_be_saved()
        };
        match self.engine.resume(self.stack.clone(), &mut tokens, &mut builder, is_due) {
            Ok(stack) => {
                let source = self.record(builder, stack?, &tokens.tokens, None)?;
                self.add(source)
            }
            Err(Stop::Rejected) => {
                let holds_window = self.go_back_for_window(builder.shifted);
                self.repair(Repair { searches: SearchLog::default(), holds_window })
            }
            Err(_) => None,
        }
    }

    /// Takes segments back until a window lies before an error that comes `shifted` tokens after the last of
    /// them. Returns `false` if the previous repair or the start of the text is nearer than that.
    fn go_back_for_window(&mut self, mut shifted: usize) -> bool {
        let (placed, mut kept) = (&self.layout.placed, self.layout.placed.len());
        while shifted < WINDOW && kept > self.unrepaired {
            kept -= 1;
            shifted += placed[kept].segment(self.old).shifted;
        }
        if kept < placed.len() {
            self.layout.truncate(kept);
            (self.stack, self.symbols, self.at) = (vec![self.start], Vec::new(), Place::START);
            (0..kept).for_each(|index| self.pass(index));
        }
        shifted >= WINDOW
    }

    /// Reads up to the next error with the repair loop, and places the segment that ends after its repair.
    fn repair(&mut self, Repair { searches, holds_window }: Repair) -> Option<()> {
        let (lexer, offset) = (self.lexer_here(), self.at.byte as usize);
        let passed =
            self.layout.placed[self.unrepaired..].iter().flat_map(|placed| placed.brackets(self.old));
        self.repairs.jump_to(&self.stack, lexer, offset, passed);
        self.repairs.search_log = Some(searches.replayed_at(offset));
        self.repairs.run_until_repaired().ok()?;
        let repair = Repair { searches: self.repairs.search_log.take()?, holds_window };

        let mut builder =
            SegmentBuilder::new(self.recovery, &self.symbols, self.repairs.tokens.offset() - offset);
        let stack = self.repairs.parse_repaired(self.engine, self.stack.clone(), &mut builder)?;
        let source = self.record(builder, stack, &self.repairs.tokens, Some(repair))?;
        self.add(source)?;
        self.unrepaired = self.layout.placed.len();
        Some(())
    }

    /// The segment that `builder` has built, after which the parser has `stack`, and the lexer is `lexer`.
    fn record(
        &self,
        builder: SegmentBuilder,
        stack: Vec<State>,
        lexer: &Lexer<'i, S>,
        repair: Option<Repair>,
    ) -> Option<Source> {
        let SegmentBuilder {
            arrays, own, crossings, floor, floor_rules, shifted, mut brackets, last, ..
        } = builder;
        let (start, end) =
            (self.at.byte as usize, if stack.is_empty() { self.text.len() } else { lexer.offset() });
        // The limit on the steps of recursive tokens is for the whole text.
        lexer.is_within_share_of_steps(end - start).then_some(())?;
        let lexer_behind = self.layout.placed.last().and_then(|last| last.segment(self.old).lexer.as_ref());
        let (mut behind, mut reach) = (
            lexer_behind.map_or(0, |saved| saved.behind()),
            lexer.reach(self.backtrack).saturating_sub(start),
        );
        if let Some(Repair { searches, .. }) = &repair {
            (behind, reach) = (behind.max(SearchLog::BEHIND), reach.max(searches.reach()));
        }
        // Recovery, a depth limit and a GLR stack that dies can each look below what the segment reduces.
        let sees_all = repair.is_some() || !E::IS_DETERMINISTIC || self.recovery.glr.limits_depth();
        let popped = self.symbols.len() - floor;
        let goto = |rule| (rule, self.recovery.glr.tables().goto(self.stack[floor], rule));
        let (first_seen, gotos) = match popped {
            _ if sees_all => (0, Vec::new()),
            0 => (floor, Vec::new()),
            _ => (floor + 1, floor_rules.into_iter().map(goto).collect()),
        };
        brackets.extend(last.filter(|last| self.recovery.names.closer(last.terminal).is_none()));
        brackets.iter_mut().for_each(|token| *token = token.moved(start.wrapping_neg()));
        let mut mode_openers = lexer.mode_openers();
        let older_modes = mode_openers.partition_point(|opener| opener.start < start);
        mode_openers =
            mode_openers[older_modes..].iter().map(|opener| opener.moved(start.wrapping_neg())).collect();
        let segment = Segment {
            size: Place {
                byte: (end - start) as u32,
                token: arrays.tokens.len() as u32,
                node: arrays.nodes.len() as u32,
            },
            shifted,
            behind,
            reach,
            seen: self.stack[first_seen..].to_vec(),
            gotos,
            popped,
            states: stack.get(floor + 1..).unwrap_or_default().to_vec(),
            symbols: own.to_vec(),
            crossings,
            replaced: Vec::new(),
            brackets,
            lexer: (!stack.is_empty() && lexer.can_be_saved()).then(|| lexer.save()),
            older_modes,
            mode_openers,
            is_last: stack.is_empty(),
            merged: Symbol::default(),
            repair,
        };
        Some(Source::Parsed(Box::new(segment), Box::new(arrays)))
    }

    /// Places a segment, unless it is an old one whose nodes are no longer right.
    #[inline]
    fn add(&mut self, source: Source) -> Option<()> {
        self.layout.place(self.old, source, self.at, &self.symbols)?;
        self.pass(self.layout.placed.len() - 1);
        Some(())
    }

    /// Does to the stack what the placed segment `index` does.
    #[inline]
    fn pass(&mut self, index: usize) {
        let placed = &self.layout.placed[index];
        let segment = placed.segment(self.old);
        let floor = self.symbols.len() - segment.popped;
        self.stack.truncate(if segment.is_last { 0 } else { floor + 1 });
        self.stack.extend_from_slice(&segment.states);
        self.symbols.truncate(floor);
        self.symbols.extend((segment.popped > 0).then_some(placed.merged));
        self.symbols.extend(segment.symbols.iter().map(|symbol| symbol.moved(placed.at)));
        self.at = placed.at.plus(segment.size);
    }

    /// The lexer after the placed segments.
    fn lexer_here(&self) -> Lexer<'i, S> {
        let Some(last) = self.layout.placed.last() else { return self.lexer.clone() };
        // Only a repair ends a segment where the lexer cannot be saved.
        let Some(saved) = &last.segment(self.old).lexer else { return self.repairs.tokens.clone() };
        let (mut openers, mut missing) = (Vec::new(), saved.mode_depth());
        for placed in self.layout.placed.iter().rev() {
            if missing == 0 {
                break;
            }
            let Segment { older_modes, mode_openers, .. } = placed.segment(self.old);
            let own = &mode_openers[..missing.saturating_sub(*older_modes)];
            openers.extend(own.iter().rev().map(|opener| opener.moved(placed.at.byte as usize)));
            missing -= own.len();
        }
        self.lexer.restored(saved, self.at.byte as usize, openers.into_iter().rev())
    }
}
