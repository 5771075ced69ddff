//! Which columns a table is read by, and what their numbers mean.

use ellipse_scene::{Scene, Settings};

use crate::{error, geometry, notices, read, read_with, settings, warnings};

#[test]
fn each_tool_describes_the_same_ellipse() {
    let catalogue = "#   1 NUMBER  Running number\n#   2 FLUX_APER  A vector\n#   5 X_IMAGE\n#   6 Y_IMAGE  Position [pixel]\n";
    for (table, name) in [
        (" ,Area,X,Y,Major,Minor,Angle\n1,99,20.5,10.5,12,6,-45".to_owned(), "ImageJ"),
        (",centroid-0,centroid-1,orientation,axis_major_length,axis_minor_length\n0,10,20,0.785398163,12,6".to_owned(), "scikit-image"),
        ("centroid-0,centroid-1,orientation,major_axis_length,minor_axis_length\n10,20,0.785398163,12,6".to_owned(), "scikit-image"),
        (format!("{catalogue}# 7 A_IMAGE\n# 8 B_IMAGE\n# 9 THETA_IMAGE\n  1  7 8 9  21 11  2 1 45"), "Source Extractor"),
        (format!("{catalogue}# 7 X2_IMAGE\n# 8 Y2_IMAGE\n# 9 XY_IMAGE\n# 10 VIGNET\n 1 7 8 9 21 11 2.5 2.5 1.5 0 0 0"), "second moments"),
        ("Centroid_1,Centroid_2,MajorAxisLength,MinorAxisLength,Orientation\n21,11,12,6,-45".to_owned(), "MATLAB"),
        ("AreaShape_Center_X,AreaShape_Center_Y,AreaShape_MajorAxisLength,AreaShape_MinorAxisLength,AreaShape_Orientation,AreaShape_BoundingBoxArea\n20,10,12,6,45,90".to_owned(), "CellProfiler"),
        ("# %ECSV 1.0\n# ---\nlabel xcentroid ycentroid semimajor_sigma semiminor_sigma orientation\n1 20 10 2 1 45".to_owned(), "photutils"),
        ("x_centroid,y_centroid,semimajor_axis,semiminor_axis,orientation\n20,10,2,1,45".to_owned(), "photutils"),
        ("npix,x,y,a,b,theta\n9,20,10,2,1,0.785398163".to_owned(), "sep"),
        ("X,centroid.0,centroid.1,orientation,axis_major_length,axis_minor_length\n1,10,20,0.785398163,12,6".to_owned(), "scikit-image"),
        ("X,Area,X.1,Y,Major,Minor,Angle\n1,99,20.5,10.5,12,6,-45".to_owned(), "ImageJ"),
        ("X.1,Area,X,Y,Major,Minor,Angle,R,G,B\n1,99,20.5,10.5,12,6,-45,1,2,3".to_owned(), "ImageJ"),
        ("x,y,rx,ry,angle,a,b,theta\n20,10,6,3,45,1,1,1".to_owned(), "Ellipses"),
    ] {
        let scene = read(&table);
        assert_eq!(geometry(&scene), [[20.0, 10.0, 6.0, 3.0, 45.0]], "{table}");
        assert!(warnings(&scene).is_empty() && notices(&scene)[0].contains(name), "{table}");
    }
    let rescaled = read_with(
        "X_IMAGE,Y_IMAGE,A_IMAGE,B_IMAGE,THETA_IMAGE\n1,1,2,1,0",
        settings(|s| s.radius_scale = Some(2.0)),
    );
    assert_eq!(geometry(&rescaled.unwrap()), [[0.0, 0.0, 4.0, 2.0, 0.0]]);
}

#[test]
fn columns_map_any_other_table() {
    let mapped = |columns: &str| {
        read_with(
            "Größe (µm);East;North;x\n3;1;2;99",
            settings(|s| s.columns = Some(columns.parse().unwrap())),
        )
    };
    assert_eq!(
        geometry(&mapped("x=east, y=North, r=größe (µm)").unwrap()),
        [[1.0, 2.0, 3.0, 3.0, 0.0]]
    );
    assert!(
        mapped("x=East,y=Nort,r=x")
            .unwrap_err()
            .contains("no header names Nort; the closest has the columns \"Größe (µm), East")
    );
    assert!(
        "x=a,x=b".parse::<ellipse_scene::Columns>().is_err()
            && "z=a".parse::<ellipse_scene::Columns>().is_err()
    );
}

#[test]
fn a_red_channel_is_a_radius_only_if_nothing_else_could_be() {
    for table in [
        "x,y,radius,r,g,b\n1,2,3,255,0,0",
        "x,y,r,R,G,B\n1,2,3,255,0,0",
        "R,G,B,x,y,r\n255,0,0,1,2,3",
        "X,x,y,r\n9,1,2,3",
    ] {
        let scene = read(table);
        assert_eq!(
            (geometry(&scene), &*warnings(&scene)),
            (vec![[1.0, 2.0, 3.0, 3.0, 0.0]], ""),
            "{table}"
        );
    }
    assert_eq!(
        notices(&read("x,y,radius,r,g,b"))[1],
        "position from x, y; size from radius; no angle"
    );
    assert!(warnings(&read("x,y,r,g,b\n1,2,3,4,5")).contains("red channel"));
    assert!(
        error("x,y,r,g,b,diameter\n1,2,3,4,5,6")
            .contains("--columns x=x,y=y,r=diameter --diameters")
    );
}

#[test]
fn windowed_sizes_are_said_to_be_smaller() {
    let table = "X_IMAGE,Y_IMAGE,AWIN_IMAGE,BWIN_IMAGE,THETAWIN_IMAGE\n1,1,2,1,0";
    assert!(warnings(&read(table)).contains("windowed sizes are smaller"));
}

#[test]
fn units_turn_any_table_into_the_same_ellipse() {
    let with = |row: &str, change: fn(&mut Settings)| {
        let scene =
            read_with(format!("x,y,rx,ry,angle,start,end\n{row}"), settings(change)).unwrap();
        (geometry(&scene)[0], [scene.shapes()[0].start, scene.shapes()[0].end].map(f32::round))
    };
    let wanted = ([20.0, 10.0, 6.0, 3.0, 45.0], [10.0, 90.0]);
    assert_eq!(with("20,10,12,6,45,10,90", |s| s.units.diameters = true), wanted);
    assert_eq!(with("20,10,6,3,0.785398163,0.1745,1.5708", |s| s.units.radians = true), wanted);
    assert_eq!(with("20,10,6,3,-45,-90,-10", |s| s.units.anticlockwise = true), wanted);
    assert_eq!(with("21,10.5,6,3,45,10,90", |s| s.units.origin = Some([1.0, 0.5])), wanted);
    assert_eq!(with("20,89,6,3,-45,-90,-10", |s| s.units.y_up = Some(100)), wanted);
    assert_eq!(with("5,2.5,1.5,0.75,45,10,90", |s| s.units.pixel_size = Some(0.25)), wanted);

    let imagej = "X,Y,Major,Minor,Angle\n41,21,24,12,-45";
    let scene =
        read_with(imagej, settings(|s| (s.units.pixel_size, s.units.radians) = (Some(2.0), true)))
            .unwrap();
    assert!(geometry(&scene) == [wanted.0] && warnings(&scene).contains("this tool's own"));
}

#[test]
fn the_advice_for_an_unknown_table_names_its_likely_columns_and_their_units() {
    let filler: String = (0..200).map(|i| format!("feature_{i},")).collect();
    let long = format!(
        "{filler}bbox_x,CenterX,CenterY,Length,Width,Theta\n{}1,2,3,4,5,0.5",
        "0,".repeat(200)
    );
    for (table, advice) in [
        (&*long, "\"CenterX, CenterY, Length, Width, Theta, feature_0"),
        (
            &long,
            "--columns x=CenterX,y=CenterY,rx=Length,ry=Width,angle=Theta --diameters --radians ",
        ),
        (
            "id;x0;y0;Major;Minor;Angle\n1;2;3;4;5;60",
            "--columns x=x0,y=y0,rx=Major,ry=Minor,angle=Angle --diameters ;",
        ),
        (
            "Pos X (um),Pos Y (um),Semi major,Semi minor\n1,2,3,4",
            "--columns 'x=Pos X (um),y=Pos Y (um),rx=Semi major,ry=Semi minor' ;",
        ),
        (" ,Area,Major,Minor,Angle\n1,2,3,4,5", "ImageJ results without x, y; tick \"Centroid\""),
        (
            "Centroid 1,Centroid 2,Major Axis Length,Minor Axis Length,Orientation",
            "no header names",
        ),
        ("Label,Area,Mean\nx,1,2", "the columns \"Label, Area, Mean\""),
        (" ,Area,X,Y\n1,2,3,4", "tick \"Fit ellipse\""),
        (
            "centroid-0,centroid-1,axis_major_length,axis_minor_length\n1,2,3,4",
            "scikit-image regionprops without orientation",
        ),
        (
            &format!("{}x,y,r\n1,2,3", "# a note\n".repeat(2001)),
            "2000 lines or 2 MiB above the header",
        ),
    ] {
        assert!(error(table).contains(advice), "{advice}: {}", error(table));
    }
    let mapped = |columns: &str| {
        warnings(&read_with(&long, settings(|s| s.columns = columns.parse().ok())).unwrap())
    };
    let said = mapped("x=CenterX,y=CenterY,rx=Length,ry=Width");
    assert!(said.contains("--diameters") && said.contains("angle=Theta"), "{said}");
    assert!(mapped("x=CenterX,y=CenterY,rx=Length,ry=Width,angle=Theta").contains("--radians"));
}

#[test]
fn a_library_user_is_advised_settings_and_not_flags() {
    let error = Scene::read("a\u{1b}[2J", &b"px,py,diam\n1,2,3"[..], Settings::default())
        .unwrap_err()
        .to_string();
    assert!(
        error.contains("`Units::diameters`") && !error.contains("--") && !error.contains('\u{1b}'),
        "{error}"
    );
}
