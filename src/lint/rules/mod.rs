//! One rule a file. The explanations are in `diagnostic/explain`.

mod dead_arm;
mod empty_window;
mod hidden_constant;
mod leading_zero;
mod mergeable_chains;
mod misleading_operator;
mod narrow_inversion;
mod needless_allow;
mod no_free_cell;
mod no_way_out;
mod not_linear;
mod port_clash;
pub mod stale_condition;
mod unknown_allow;
mod unreachable_vertex;
mod unused_data;
mod unused_definition;
mod unused_signal;
mod useless_condition;
mod wide_address;
mod widths;

use super::context::Context;
use super::findings::Findings;

/// Past the limit on findings the later rules go unheard, so the gravest come first.
pub fn run(context: &Context<'_>, findings: &mut Findings<'_>) {
    leading_zero::check(context, findings);
    narrow_inversion::check(context, findings);
    hidden_constant::check(context, findings);
    misleading_operator::check(context, findings);
    stale_condition::check(context, findings);
    empty_window::check(context, findings);
    port_clash::check(context, findings);
    no_way_out::check(context, findings);
    wide_address::check(context, findings);
    no_free_cell::check(context, findings);
    unreachable_vertex::check(context, findings);
    useless_condition::check(context, findings);
    dead_arm::check(context, findings);
    unused_signal::check(context, findings);
    unused_data::check(context, findings);
    unused_definition::check(context, findings);
    mergeable_chains::check(context, findings);
    not_linear::check(context, findings);
    unknown_allow::check(context, findings);
    // Last, when every other rule has had its chance to use an `allow`.
    needless_allow::check(context, findings);
}
