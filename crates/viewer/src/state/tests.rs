use ellipse_raster::MAX_SHAPES;
use ellipse_scene::{Builtin, Feed, Settings};

use super::playback::STEP_SECONDS;
use super::*;
use crate::input::{Input, Key};

const SIZE: Size = Size::new(200, 100);

fn bounce() -> State {
    State::new(Scene::builtin(Builtin::Bounce, Settings::default()), Framing::Page, SIZE)
}

fn table(text: &str) -> Scene {
    Scene::read("table", text.as_bytes(), Settings::default()).unwrap()
}

fn type_keys(state: &mut State, keys: &str) -> Vec<Request> {
    keys.chars().filter_map(|key| state.handle(Input::Key(Key::Char(key)))).collect()
}

#[test]
fn time_follows_the_clock_until_paused() {
    let mut state = bounce();
    state.advance(Duration::from_millis(1500));
    type_keys(&mut state, " ");
    state.advance(Duration::from_secs(9));
    assert_eq!((state.time, state.is_moving()), (1.5, false));
    type_keys(&mut state, ".");
    assert_eq!((state.time, state.paused), (1.5 + STEP_SECONDS, true));
}

#[test]
fn keys_change_the_scene_or_ask_the_window() {
    let mut state = bounce();
    assert_eq!(type_keys(&mut state, "++-sotvpq"), [Request::Vsync(false), Request::Quit]);
    assert!(state.wants_screenshot);
    assert_eq!((state.scene.count(), state.scene.options().smooth), (20_000, true));
    assert_eq!((state.look, state.one_thread), (Look::Outline, true));
    type_keys(&mut state, &"-".repeat(30));
    assert_eq!(state.scene.count(), 1);
    type_keys(&mut state, &"+".repeat(40));
    assert_eq!(state.scene.count(), MAX_SHAPES);
}

#[test]
fn the_next_scene_comes_round_to_the_file() {
    let mut state = State::new(table("x,y,r\n1,2,3"), Framing::Page, SIZE);
    let names = [(); 7].map(|()| {
        type_keys(&mut state, "n");
        state.scene.name().to_owned()
    });
    assert_eq!(names, ["bounce", "galaxy", "ripples", "flow", "swarm", "table", "bounce"]);
}

#[test]
fn zooming_keeps_the_point_under_the_pointer_and_dragging_moves_it() {
    let mut state = bounce();
    state.handle(Input::Pointer(Some([30.0, 70.0])));
    state.handle(Input::Wheel(2.0));
    assert_eq!(
        (state.camera().scale(), state.camera().to_canvas([30.0, 70.0])),
        (1.5625, [30.0, 70.0])
    );
    for input in [
        Input::Button(true),
        Input::Pointer(Some([35.0, 60.0])),
        Input::Button(false),
        Input::Pointer(Some([0.0; 2])),
    ] {
        state.handle(input);
    }
    assert_eq!(state.camera().to_canvas([30.0, 70.0]), [35.0, 60.0]);
    type_keys(&mut state, "f");
    assert_eq!(state.camera(), Camera::default());
}

#[test]
fn no_amount_of_zoom_passes_the_limits_of_the_renderer() {
    for notches in [3.0, -3.0, 1e9] {
        let mut state =
            State::new(table("x,y,r\n0,0,900\n1000,5,0.001\n-3000,800,40"), Framing::Page, SIZE);
        for _ in 0..100 {
            state.handle(Input::Wheel(notches));
        }
        state.update_scene();
        assert!(state.scene.validate().is_ok() && state.camera().scale() > 1e-4);
    }
}

#[test]
fn a_reload_keeps_the_view_and_a_broken_one_keeps_the_scene() {
    let mut state = State::new(table("x,y,r\n1,2,3"), Framing::Pixels, SIZE);
    state.handle(Input::Wheel(1.0));
    let camera = state.camera();
    state.accept(table("x,y,r\n1,2,3\n4,5,6"), true).unwrap();
    assert!(state.accept(table("x,y,r\n1,2,3e9"), true).is_err());
    assert_eq!((state.scene.count(), state.camera()), (2, camera));

    state.accept(table("x,y,r\n1,2,3e9"), false).unwrap();
    assert!(state.camera().scale() < 1e-6, "a dropped file is shown whole");
}

#[test]
fn a_still_scene_needs_no_frames_once_its_message_has_gone() {
    let mut state = State::new(table("x,y,r\n1,2,3"), Framing::Page, SIZE);
    state.say("saved".into());
    state.stale = false;
    state.advance(MESSAGE_TIME / 2);
    assert!(!state.stale && !state.is_moving());
    state.advance(MESSAGE_TIME);
    assert!(state.overlay_is_stale && state.message.is_none());
}

#[test]
fn the_stress_test_ends_at_the_count_that_holds() {
    let _limit = time_limit::TimeLimit::start();
    for limit in [700, 300_000] {
        let mut state = bounce();
        type_keys(&mut state, "x");
        let (mut frames, mut result) = (0.., None);
        while state.ramp.is_some() {
            // A slow spell must not end the test.
            let slowdown = if (7..20).contains(&frames.next().unwrap()) { 1000 } else { 1 };
            let draw = Duration::from_micros(slowdown * state.scene.count() as u64);
            result = state.record(
                FrameTimes { draw, ..Default::default() },
                Duration::from_micros(limit as u64),
            );
        }
        assert!((limit * 9 / 10..=limit).contains(&state.scene.count()), "{}", state.scene.count());
        assert_eq!(state.message.map(|message| message.text), result);
        assert!(result.unwrap().contains("ellipses of median radius"));
    }
}

#[test]
fn the_inspector_takes_the_keys_and_stops_the_scene() {
    let mut state = bounce();
    type_keys(&mut state, "id");
    state.advance(Duration::from_secs(1));
    assert_eq!((state.title().as_str(), state.time), ("Ellipses - midpoint walk 9 x 6", 0.0));
    type_keys(&mut state, "i");
    assert_eq!(state.title(), "Ellipses - bounce");
}

fn played() -> Settings {
    let mut settings = Settings::default();
    (settings.play, settings.fps) = (Some("t".into()), Some(10.0));
    settings
}

fn first_x(state: &mut State) -> Option<f32> {
    state.update_scene();
    state.scene.shapes().first().map(|shape| shape.x)
}

#[test]
fn a_played_table_steps_both_ways_and_follows_the_timeline() {
    let rows: String = (0..11).map(|t| format!("{t},{t},0,1\n")).collect();
    let scene = Scene::read("table", format!("t,x,y,r\n{rows}").as_bytes(), played()).unwrap();
    let mut state = State::new(scene, Framing::Pixels, SIZE);
    type_keys(&mut state, "]");
    state.advance(Duration::from_millis(170));
    assert_eq!(first_x(&mut state), Some(3.0));
    for (keys, x) in [(".", 4.0), (",,", 2.0), (",,,", 10.0)] {
        type_keys(&mut state, keys);
        assert_eq!((first_x(&mut state), state.paused), (Some(x), true));
    }

    state.track = Some(Track { left: 50.0, right: 150.0, top: 80.0 });
    type_keys(&mut state, " ");
    for input in [
        Input::Pointer(Some([52.0, 90.0])),
        Input::Button(true),
        Input::Pointer(Some([119.0, 10.0])),
    ] {
        state.handle(input);
    }
    state.advance(Duration::from_secs(1));
    assert_eq!((first_x(&mut state), state.camera()), (Some(7.0), Camera::default()));
    state.handle(Input::Button(false));
    assert!(state.is_moving());
}

#[test]
fn an_endless_scene_is_dragged_through_a_minute_at_a_time() {
    let mut state = bounce();
    (state.time, state.track) = (70.0, Some(Track { left: 0.0, right: 120.0, top: 80.0 }));
    for input in [
        Input::Pointer(Some([30.0, 90.0])),
        Input::Button(true),
        Input::Pointer(Some([500.0, 0.0])),
        Input::Pointer(Some([90.0, 0.0])),
    ] {
        state.handle(input);
    }
    assert_eq!(state.time, 105.0);
}

#[test]
fn a_feed_gives_each_frame_once_and_keeps_the_last() {
    let feed = Feed::new("pipe", "t,x,y,r\n0,1,0,1\n1,2,0,1\n2,3,0,1".as_bytes(), played());
    let mut state = State::new(feed.blank(), Framing::Pixels, SIZE);
    let (wake, woken) = std::sync::mpsc::channel();
    state.live = Some(Live::start(feed, move || wake.send(()).unwrap_or_default()).unwrap());
    let mut seen = Vec::new();
    while state.shows_feed() {
        let _ = woken.recv_timeout(Duration::from_millis(10));
        // Neither asking twice nor being late may skip a frame.
        state.advance(Duration::from_secs(1));
        state.follow_feed().and(state.follow_feed()).unwrap();
        seen.extend(first_x(&mut state));
        state.record(FrameTimes::default(), Duration::ZERO);
    }
    seen.dedup();
    assert_eq!((seen, state.is_moving()), (vec![1.0, 2.0, 3.0], false));
}

#[test]
fn only_steps_repeat_while_a_key_is_held() {
    let mut state = bounce();
    let requests: Vec<_> =
        " p..+".chars().filter_map(|key| state.handle(Input::Repeat(Key::Char(key)))).collect();
    assert_eq!((requests, state.time, state.scene.count()), (vec![], 2.0 * STEP_SECONDS, 10_000));
}

#[test]
fn a_pinch_that_is_not_a_number_does_nothing() {
    let mut state = bounce();
    state.handle(Input::Wheel(f64::NAN));
    assert_eq!(state.camera(), Camera::default());
}

#[test]
fn an_animation_owns_the_keys_and_the_button_that_it_asks_about() {
    let mut state = bounce();
    let asks = |state: &State| {
        let mut controls = lock(&state.controls);
        let seen = [
            controls.was_pressed(Key::Char(' ')),
            controls.is_down(Key::Char(' ')),
            controls.is_button_down(),
            controls.is_down(Key::Escape),
        ];
        controls.end_frame();
        seen
    };
    assert_eq!(asks(&state), [false; 4]);
    for input in [
        Input::Pointer(Some([8.0, 4.0])),
        Input::Wheel(1.0),
        Input::Key(Key::Char(' ')),
        Input::Button(true),
    ] {
        state.handle(input);
    }
    assert_eq!(
        [asks(&state), asks(&state)],
        [[true, true, true, false], [false, true, true, false]]
    );
    state.handle(Input::Release(Key::Char(' ')));
    state.handle(Input::Pointer(Some([13.0, 4.0])));
    state.update_scene();
    assert_eq!((asks(&state)[1], state.paused), (false, false));
    assert_eq!(lock(&state.controls).pointer(), Some([12.0, 4.0]));
    assert_eq!(state.handle(Input::Key(Key::Escape)), Some(Request::Quit));
}

#[test]
fn a_pipe_that_spreads_is_refitted_by_f_and_within_reach_of_the_wheel() {
    let mut settings = Settings::default();
    settings.play = Some("t".into());
    let rows = "t,x,y,r\n0,0,0,0.01\n1,-900,0,0.01\n1,900,0,0.01\n".as_bytes();
    let second = Feed::new("pipe", rows, settings.clone()).nth(1).unwrap().unwrap();
    let mut state = State::new(second, Framing::Page, SIZE);
    state.live = Live::start(Feed::new("pipe", std::io::empty(), settings), || {}).ok();
    let shows_all =
        |state: &State| (0.0..200.0).contains(&state.camera().to_canvas([900.0, 0.0])[0]);
    assert!(!shows_all(&state));
    type_keys(&mut state, "f");
    assert!(shows_all(&state));
    state.camera = None;
    state.handle(Input::Wheel(-99.0));
    assert!(shows_all(&state));
}

#[test]
fn a_fitted_table_is_clear_of_the_panels() {
    let size = Size::new(1000, 700);
    for (rows, is_wide) in [("0,0,1\n90,9,1", true), ("0,0,1\n9,90,1", false)] {
        let mut state = State::new(table(&format!("x,y,r\n{rows}")), Framing::Page, size);
        state.make_room(Panels { hud: [400, 200], legend: 150, timeline: 40 });
        state.update_scene();
        let [[left, top], [right, bottom]] =
            [0, 1].map(|corner| state.scene.shapes()[corner].bounds()[corner]);
        assert!(right < 850.0 && bottom < 660.0);
        assert_eq!((left > 400.0, top > 200.0), (!is_wide, is_wide));
    }
}

#[test]
fn keys_move_the_pictures_levels_and_go_round_its_channels() {
    let mut state = bounce();
    state.scene.settings_mut().backdrop =
        ellipse_scene::Backdrop::from_rgba(&[9; 4], Size::new(1, 1)).ok();
    let mut after = |keys| {
        type_keys(&mut state, keys);
        state.message.take().unwrap().text
    };
    assert_eq!(after("3"), "picture: range 0..230");
    assert_eq!(after("24"), "picture: range 23..251");
    assert_eq!(after("r"), "picture: range 0..255");
    assert_eq!(after("1cc"), "picture: channel 2 of 3, range 0..255");
    assert_eq!(after("3cc"), "picture: range -26..255");
    assert_eq!(after("cc"), "picture: channel 2 of 3, range 0..230");
}

#[test]
fn a_still_scene_shows_the_times_of_its_own_frame() {
    let mut state = State::new(table("x,y,r\n0,0,1"), Framing::Page, SIZE);
    assert_eq!(state.stats.milliseconds(false), None);
    for millis in [500, 250] {
        state.overlay_is_stale = false;
        state.record(
            FrameTimes { draw: Duration::from_millis(millis), ..FrameTimes::default() },
            Duration::ZERO,
        );
        assert!(state.overlay_is_stale);
    }
    assert_eq!(state.stats.milliseconds(state.is_running()), Some([0.0, 250.0, 0.0]));
}

#[test]
fn a_table_of_specks_opens_as_its_density_and_a_key_shows_the_shapes() {
    let open = |radius: f32, is_allowed: bool| {
        let row =
            |at: u32| format!("{at},{},{radius},{}\n", at % 90, ["red", "blue"][at as usize % 2]);
        let text = format!("x,y,r,fill\n{}", (0..190).map(row).collect::<String>());
        let mut state = State::new(table(&text), Framing::Page, SIZE);
        state.overview.is_allowed = is_allowed;
        let notices = state.appraise();
        (state, notices)
    };
    let (mut state, notices) = open(0.1, true);
    assert!(matches!(notices[..], [ellipse_scene::Notice::ShownAsDensity]));
    assert!(state.scene.settings().density && state.scene.settings().colored_density);
    type_keys(&mut state, "d");
    assert!(state.appraise().is_empty() && !state.scene.settings().density);
    type_keys(&mut state, "d");
    assert!(state.scene.settings().density);
    type_keys(&mut state, "n");
    assert!(!state.scene.settings().density);

    for (radius, is_allowed) in [(0.1, false), (2.0, true)] {
        assert!(!open(radius, is_allowed).0.scene.settings().density);
    }
}
