use super::samples::{self, HOSTILE};
use super::*;
use crate::search::Status;

type Files = Vec<(String, Vec<u8>)>;

fn names(files: &Files) -> Vec<&str> {
    files.iter().map(|(name, _)| name.as_str()).collect()
}

fn words(words: &[&str]) -> Vec<String> {
    words.iter().map(|&word| word.into()).collect()
}

/// The text of each text element, as an XML parser reads it.
fn texts(svg: &str) -> Vec<String> {
    let document = resvg::usvg::roxmltree::Document::parse(svg).unwrap();
    let elements = document.descendants().filter(|node| node.has_tag_name("text"));
    elements.map(|node| node.text().unwrap().trim().into()).collect()
}

fn front(runs: &[(String, Scenario, Run)], options: PlotOptions) -> Result<String> {
    let mut files = redraw(runs, &PlotOptions { formats: vec![Format::Svg], ..options })?;
    Ok(String::from_utf8(files.remove(0).1).unwrap())
}

fn labelled(label: &str, objectives: usize, rows: usize) -> (String, Scenario, Run) {
    let scenario = samples::sphere(objectives);
    let run = samples::sweep(&scenario, rows);
    (label.into(), scenario, run)
}

fn shows(svg: &str, text: &str) -> bool {
    texts(svg).iter().any(|shown| shown == text)
}

#[test]
fn each_number_of_objectives_gets_the_figures_that_apply() {
    let (alone, weighted) = (&["front"][..], &["front", "weights"][..]);
    for (objectives, expected) in [(1, alone), (2, &["front", "weights", "decision"]), (3, weighted), (6, weighted)] {
        let (_, scenario, run) = labelled("", objectives, if objectives == 1 { 1 } else { 20 });
        let figures = run_figures(&scenario, &run, &PlotOptions::default()).unwrap();
        assert_eq!(figures.iter().map(|figure| figure.stem).collect::<Vec<_>>(), expected);
        assert!(
            (1..=objectives).all(|k| texts(&figures[0].svg).iter().any(|text| text.starts_with(&format!("f{k} "))))
        );
    }
}

#[test]
fn files_are_of_their_format_and_size_and_are_all_listed() {
    let options =
        PlotOptions { formats: vec![Format::Pdf, Format::Png], size: Some((333, 250)), ..PlotOptions::default() };
    let files = redraw(&[labelled("", 2, 5)], &options).unwrap();
    assert_eq!(names(&files), ["front.png", "weights.png", "decision.png", "front.pdf", "weights.pdf", "decision.pdf"]);
    assert_eq!(png::Decoder::new(&files[0].1[..]).read_info().unwrap().info().size(), (333, 250));
    assert!(files[3].1.starts_with(b"%PDF") && files[3].1.windows(6).any(|bytes| bytes == b"DejaVu"));

    let scenario = samples::sphere(2);
    let compared = comparison_files(&scenario, &samples::comparison(&scenario)).unwrap();
    assert_eq!(names(&compared), ["compare.svg", "front.svg", "compare.png", "front.png"]);
    assert!(names(&files).iter().chain(&names(&compared)).all(|name| crate::report::ownership::is_picture(name)));
}

#[test]
fn a_run_that_another_covers_gets_larger_markers() {
    let runs = [labelled("a", 2, 4), labelled("b", 2, 4), labelled("c", 2, 5)];
    let sources = runs.each_ref().map(|(label, scenario, run)| Source::new(label, scenario, run));
    let mut scene = scene::Scene::new(&sources, &PlotOptions::default().columns(&runs[0].2).unwrap()).unwrap();
    scene.uncover();
    assert_eq!(scene.layers.iter().map(|layer| layer.marker.radius).collect::<Vec<_>>(), [8.5, 6.0, 6.0]);
}

#[test]
fn a_users_words_stay_text() {
    let scenario = samples::hostile();
    let mut run = samples::sweep(&scenario, 5);
    run.objectives[0].name = "<η\u{0}\u{ffff}>".into();
    let svg = front(&[(String::new(), scenario, run)], PlotOptions::default()).unwrap();
    assert!(shows(&svg, HOSTILE) && shows(&svg, "weight on <η  >") && !svg.contains("<img"));
}

#[test]
fn unproven_points_are_marked_and_counted() {
    let mut runs = [labelled("", 2, 9)];
    assert!(!shows(&front(&runs, PlotOptions::default()).unwrap(), "not proven"));
    samples::leave_open(&mut runs[0].2, 3..5);
    let svg = front(&runs, PlotOptions::default()).unwrap();
    assert!(shows(&svg, "not proven") && shows(&svg, "9 weighted-sum solves, 2 not proven (time-limit)"));
}

#[test]
fn a_run_with_no_point_says_why() {
    let scenario = samples::sphere(2);
    for (status, reason) in [(Status::Infeasible, "No point meets"), (Status::TimeLimit, "stopped before")] {
        let files = run_files(&scenario, &samples::empty(&scenario, status)).unwrap();
        assert_eq!(names(&files), ["front.svg", "front.png"]);
        assert!(String::from_utf8_lossy(&files[0].1).contains(reason));
    }
}

#[test]
fn a_huge_run_makes_small_figures() {
    for objectives in [2, 3, 5] {
        let (_, scenario, run) = labelled("", objectives, 100_001);
        for figure in run_figures(&scenario, &run, &PlotOptions::default()).unwrap() {
            assert!(figure.svg.len() < 600_000, "{} of {objectives} has {} bytes", figure.stem, figure.svg.len());
        }
    }
}

#[test]
fn axes_are_chosen_by_name_or_number_and_overlaid_runs_are_named() {
    let runs = [labelled("coarse", 3, 5), labelled("fine", 3, 50)];
    let options = PlotOptions { axes: words(&["3", "x[1]"]), log: words(&["y"]), ..PlotOptions::default() };
    let svg = front(&runs, options).unwrap();
    assert!(["coarse", "fine", "f3 (W)", "x[1]", "10⁻³"].iter().all(|text| shows(&svg, text)), "{:?}", texts(&svg));
}

#[test]
fn what_cannot_be_drawn_is_refused_with_its_cause() {
    let refusal = |runs: &[_], options| front(runs, options).unwrap_err().to_string();
    let (plain, one) = (PlotOptions::default, [labelled("", 2, 5)]);
    assert!(refusal(&one, PlotOptions { log: words(&["all"]), ..plain() }).contains("`f1` goes down to 0"));
    assert!(refusal(&one, PlotOptions { log: words(&["z"]), ..plain() }).contains("`z` is not an axis"));
    assert!(refusal(&one, PlotOptions { axes: words(&["f1", "g"]), ..plain() }).contains("has f1, f2, x[1], x[2]"));
    assert!(refusal(&one, PlotOptions { size: Some((640, 90_000)), ..plain() }).contains("limit"));
    assert!(refusal(&[labelled("a", 3, 5), labelled("b", 2, 5)], plain()).contains("`b` has no `f3`"));
}

#[test]
fn a_figure_for_one_column_keeps_type_of_seven_points() {
    for objectives in [2, 3, 5] {
        let options = PlotOptions { formats: vec![Format::Svg], size: Some((340, 300)), ..PlotOptions::default() };
        for (name, bytes) in redraw(&[labelled("", objectives, 8)], &options).unwrap() {
            let svg = String::from_utf8(bytes).unwrap();
            let document = resvg::usvg::roxmltree::Document::parse(&svg).unwrap();
            let width: f64 =
                document.root_element().attribute("viewBox").unwrap().split(' ').nth(2).unwrap().parse().unwrap();
            let sizes = document.descendants().filter_map(|node| node.attribute("font-size")?.parse::<f64>().ok());
            let points = sizes.reduce(f64::min).unwrap() * 340.0 / width * 72.0 / 96.0;
            assert!(points >= 7.0, "{name} of {objectives} has {points} pt");
        }
    }
}

#[test]
fn each_view_of_three_axes_can_be_drawn_alone() {
    let labels = |view| {
        let svg = front(&[labelled("", 3, 8)], PlotOptions { view: Some(view), ..PlotOptions::default() }).unwrap();
        texts(&svg).iter().filter(|text| *text == "f1 (W)").count()
    };
    assert_eq!(View::ALL.map(labels), [1, 2, 3]);
    assert!(front(&[labelled("", 2, 8)], PlotOptions { view: Some(View::Cube), ..PlotOptions::default() }).is_err());
}
