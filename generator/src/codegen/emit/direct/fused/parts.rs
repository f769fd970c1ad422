//! The form of a fused parser that pauses between two parts of an input, for recovery.
//!
//! Entering a function in the middle of its loops costs a switch at their heads, so this is a function of its
//! own, and `recognize`, `parse` and `parse_tree` keep theirs as it is.

use keller_runtime::recovery::{FusedStacks, PrunedStacks};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::FusedWriter;
use crate::base::id::Id;
use crate::codegen::emit::direct::graph::Node;
use crate::codegen::emit::flow::BlockId;
use crate::codegen::emit::tables::Constant;
use crate::theory::lr::StateId;

impl FusedWriter<'_> {
    /// Whether the parser has a place to pause at, and the runtime's 16 bits can name its nodes and frames.
    pub fn can_pause(&self) -> bool {
        !self.resume_points.is_empty() && u16::try_from(self.branches.len().max(self.frames.len())).is_ok()
    }

    /// The function `name(input, sink, part)` around `body`, and the table `STACKS` that describes its stack.
    pub(super) fn part_function(&self, name: &Ident, body: &TokenStream) -> TokenStream {
        let (stacks, cache) = (self.stacks().constant(), self.token_cache());
        quote! {
            static STACKS: rt::recovery::FusedStacks = #stacks;

            fn #name(input: &[u8], sink: &mut impl DirectSink, part: &mut rt::recovery::Part) -> Result<(), Stop> {
                let ((mut at, until), (node, mut store)) = (part.offsets(), part.take_frames());
                let (memo, limit, mut frames) = (&mut Memo::new(), usize::MAX, store.open());
                part.swap_memo(memo);
                #cache
                let node = 'pause: { #body };
                frames.keep();
                part.swap_memo(memo);
                part.pause_in(at, node, store);
                Ok(())
            }
        }
    }

    /// The states that can be on top of the LR stack at `block`, unless a pause there would lose which it is.
    pub(super) fn top_states(&self, block: BlockId) -> Option<Vec<StateId>> {
        let Some(&Node::OnToken { state, .. }) = self.parser.graph.nodes.get(block.index()) else {
            return None;
        };
        let Some(pruned) = &self.parser.pruned else { return Some(vec![state]) };
        let sharing = pruned.sharing_code(state);
        (sharing.len() == 1 || sharing.iter().all(|&state| pruned.is_pushed(state))).then_some(sharing)
    }

    fn stacks(&self) -> FusedStacks {
        let add_run = |list: &mut Vec<u32>, head: &[usize], states: &[StateId]| {
            list.push((head.len() + states.len()) as u32);
            list.extend(head.iter().map(|&number| number as u32));
            list.extend(states.iter().map(|state| state.index() as u32));
        };
        let (mut frames, mut points) = (Vec::new(), Vec::new());
        self.parser.graph.frames.iter().for_each(|states| add_run(&mut frames, &[], states));
        for &block in &self.resume_points {
            let Node::OnToken { context, implied, .. } = &self.parser.graph.nodes[block] else { continue };
            for top in self.top_states(block).into_iter().flatten() {
                add_run(&mut points, &[block.index(), context.index(), top.index()], implied);
            }
        }
        let pruned = self.parser.pruned.as_ref().map_or(PrunedStacks::new(), |pruned| pruned.for_recovery());
        FusedStacks { frames: frames.into(), points: points.into(), pruned }
    }
}
