//! The sweep: normalization, then the rows that a strategy poses, kept from an earlier run or solved.

use super::context::Context;
use super::payoff::{self, Frame};
use super::rows::Sweep;
use super::{Event, Kind, Row, Run, strategy};
use crate::search::Status;
use crate::{Error, Result};

/// The share of its range to which an ideal is proven at the least.
const IDEAL_ACCURACY: f64 = 1e-4;

pub(super) fn run(context: &Context, earlier: Option<&Run>) -> Result<Run> {
    let mut run = context.empty_run(Kind::Sweep);
    if let Some(earlier) = earlier {
        check_resumable(&run, earlier)?;
    }
    let frame = match strategy::needs_frame(context.options, context.objective_count()) {
        true => frame(context, earlier, &mut run)?.map(Some),
        false => Ok(None),
    };
    let mut earlier_rows = Vec::new();
    if let Some(earlier) = earlier {
        (run.nodes, run.seconds) = (earlier.nodes, earlier.seconds);
        let comparable = earlier.objectives == run.objectives;
        let carried = |row: &Row| if comparable { row.clone() } else { row.reopened(Status::Interrupted) };
        earlier_rows.extend(earlier.rows.iter().map(carried));
    }
    run.rows = earlier_rows.iter().filter(|row| row.status.is_proven()).cloned().collect();
    (context.observer)(Event::Planned(&run));
    let planned = strategy::own_rows(context.options, context.objective_count()).len();
    context.announce(context.options.strategy.name(), planned.saturating_sub(run.rows.len()));
    run.rows = match frame {
        Ok(frame) => {
            let earlier = earlier_rows.iter().map(|row| (row.index, row)).collect();
            strategy::rows(&Sweep { context, frame, earlier })?
        }
        Err(status) => strategy::blank_rows(context.options, context.objective_count(), status),
    };
    run.settle(true);
    context.charge(&mut run);
    Ok(run)
}

/// The frame of the `earlier` run or a new one, which is recorded in `run`; or why no feasible point was found.
///
/// Shards share one normalization only if their payoff tables are whole, so one that was cut short is tried again.
fn frame(context: &Context, earlier: Option<&Run>, run: &mut Run) -> Result<std::result::Result<Frame, Status>> {
    let has_proofs = earlier.is_some_and(|earlier| earlier.proven_rows() > 0);
    let provisional = earlier.and_then(|earlier| earlier.provisional);
    let (recorded, earlier) = match earlier.and_then(|earlier| Some((Frame::recorded(context, earlier)?, earlier))) {
        Some(kept) if has_proofs && provisional.is_none() => kept,
        kept => {
            let fresh = payoff::frame(context, context.options.tolerance, IDEAL_ACCURACY)?;
            let is_part = provisional.is_some() || context.options.shard.is_some_and(|shard| shard.count > 1);
            run.provisional = context.shortened().filter(|_| is_part);
            match kept.filter(|_| fresh.is_err() || (has_proofs && run.provisional.is_some())) {
                Some(kept) => kept,
                None => return Ok(fresh.inspect(|frame| frame.record(context, run))),
            }
        }
    };
    // Recording the frame again might round it differently.
    (run.objectives, run.anchors) = (earlier.objectives.clone(), earlier.anchors.clone());
    Ok(Ok(recorded))
}

fn check_resumable(run: &Run, earlier: &Run) -> Result<()> {
    let refuse = |cause: String| {
        Err(Error::input(format!("cannot resume: {cause}; run without `resume` to start afresh")).naming(&["resume"]))
    };
    if earlier.kind != Kind::Sweep {
        return refuse("the earlier run is not a sweep".into());
    }
    let shard = (run.options.shard != earlier.options.shard).then_some("shard");
    if let Some(option) = run.options.difference(&earlier.options).or(shard) {
        return refuse(format!("the earlier run had other options (`{option}` differs)"))
            .map_err(|error| error.naming(&[option]));
    }
    if !earlier.has_shape_of(run) {
        return refuse("the earlier run has other objectives or variables".into());
    }
    Ok(())
}
