//! Times the node kernels: `cargo bench --features kernels`.

use std::time::Duration;

use criterion::Criterion;
use ratiofront::Scenario;

fn main() -> ratiofront::Result<()> {
    let brief = Criterion::default().warm_up_time(Duration::from_millis(200)).measurement_time(Duration::from_secs(1));
    let mut criterion = brief.sample_size(20).configure_from_args();
    for name in ["monsof-1", "monsof-2", "wireless", "transport"] {
        let scenario = Scenario::load(format!("{}/scenarios/{name}.toml", env!("CARGO_MANIFEST_DIR")))?;
        ratiofront::kernels::each_kernel(&scenario, &mut |kernel, run| {
            criterion.bench_function(&format!("{name}: {kernel}"), |bencher| bencher.iter(&mut *run));
        })?;
    }
    criterion.final_summary();
    Ok(())
}
