use ellipse_scene::Settings;

use super::*;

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
    assert_eq!(
        type_keys(&mut state, "++-sotvpq"),
        [Request::Vsync(false), Request::Screenshot, Request::Quit]
    );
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
    let names = [(); 6].map(|()| {
        type_keys(&mut state, "n");
        state.scene.name().to_owned()
    });
    assert_eq!(names, ["bounce", "galaxy", "ripples", "flow", "table", "bounce"]);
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
    assert!(state.stale && state.message.is_none());
}

#[test]
fn the_stress_test_ends_at_the_count_that_holds() {
    for limit in [700, 300_000] {
        let mut state = bounce();
        type_keys(&mut state, "x");
        while state.ramp.is_some() {
            let draw = Duration::from_micros(state.scene.count() as u64);
            state.record(
                FrameTimes { draw, ..Default::default() },
                Duration::from_micros(limit as u64),
            );
        }
        assert!((limit * 9 / 10..=limit).contains(&state.scene.count()), "{}", state.scene.count());
        assert!(state.message.unwrap().text.contains("ellipses hold"));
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
