//! Tables whose rows are faint, or smaller than a pixel.

mod common;

use std::fmt::Write;

use common::Folder;

/// Returns a table in which one pixel has 100 red and 300 blue specks, and another has 4 red ones.
fn cells(is_reversed: bool) -> String {
    let mut rows = [vec![(2, "red"); 100], vec![(2, "blue"); 300], vec![(6, "red"); 4]].concat();
    if is_reversed {
        rows.reverse();
    }
    rows.iter().fold("x,y,r,fill,kind\n".to_owned(), |mut text, (x, color)| {
        writeln!(text, "{x},3,0.2,{color},{color}").unwrap();
        text
    })
}

fn messages(folder: &Folder, arguments: &str) -> String {
    let output = folder.command(&format!("render t.csv --size 9x7 {arguments}")).output().unwrap();
    let messages = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success(), "{arguments}: {messages}");
    messages
}

#[test]
fn average_does_not_depend_on_the_order_of_the_rows() {
    let folder = Folder::new();
    for style in ["--crisp", "--smooth"] {
        let [forward, backward] = [false, true].map(|is_reversed| {
            folder.write("t.csv", &cells(is_reversed));
            folder.render(&format!("t.csv --size 9x7 --blend average {style}"))
        });
        assert_eq!(forward[(2, 3)].0, [64, 0, 191, 255], "{style}");
        assert!(forward == backward, "{style}");
    }
}

#[test]
fn density_by_category_has_the_mean_colour_at_the_strength_of_its_logarithm() {
    let folder = Folder::new();
    folder.write("t.csv", &cells(false));
    let flags = "--color-by kind --colormap tableau10";
    let plain = folder.render(&format!("t.csv --size 9x7 {flags} --blend average"));
    let dense = folder.render(&format!("t.csv --size 9x7 {flags} --density"));
    let [crowded, sparse] = [2, 6].map(|x| {
        let shares = [0, 1, 2].map(|i| f32::from(dense[(x, 3)][i]) / f32::from(plain[(x, 3)][i]));
        assert!(shares.iter().all(|share| (share - shares[0]).abs() < 0.03), "{shares:?}");
        shares[0]
    });
    assert!(crowded > 0.95 && (0.25..0.6).contains(&sparse), "{crowded} and {sparse}");
    assert_eq!(dense[(4, 3)].0, [0, 0, 0, 255]);
    let said = messages(&folder, &format!("{flags} --density -o a.png"));
    assert!(said.contains("from faint to full colour"), "{said}");
}

#[test]
fn rows_that_leave_no_mark_get_one_warning_that_names_the_cure() {
    let folder = Folder::new();
    folder.write("t.csv", "x,y,r,fill\n2,3,0.01,white\n6,3,0.01,white\n600,3,0.01,white\n");
    for output in ["-o a.png", "--labels -o a.tif"] {
        let said = messages(&folder, &format!("--smooth {output}"));
        assert_eq!(said.matches("--min-radius").count(), 1, "{said}");
        let said = messages(&folder, &format!("--smooth --min-radius 1 {output}"));
        assert!(!said.contains("too small"), "{said}");
    }
    let enlarged = folder.render("t.csv --size 9x7 --smooth --min-radius 1.5");
    folder.write("t.csv", "x,y,r,fill\n2,3,1.5,white\n6,3,1.5,white\n");
    assert!(enlarged == folder.render("t.csv --size 9x7 --smooth"));
}

#[test]
fn render_hints_at_a_better_style_unless_one_was_chosen() {
    let folder = Folder::new();
    folder.write("t.csv", &cells(false));
    assert!(messages(&folder, "-o a.png").contains("add --density"));
    assert!(!messages(&folder, "--crisp -o a.png").contains("add --density"));

    folder.write("t.csv", &format!("x,y,r,fill\n{}", "4,3,2,#1f77b401\n".repeat(50)));
    assert!(messages(&folder, "-o a.png").contains("give --smooth"));
    assert!(!messages(&folder, "--smooth -o a.png").contains("faint"));
}
