// SPDX-License-Identifier: GPL-2.0

//! The near misses that `serdes check` names, and the text that it does not pass on.

use crate::check::{check, finds};

const TX: &str = "warning[spelling]: /i2c/bridge@38";

#[test]
fn compatibles() {
    let alone = |names: &str| {
        format!(r#"&i2c {{ status = "disabled"; }}; &rx {{ compatible = {names}; }};"#)
    };
    let fix = [r#"write `compatible = "ti,ds90cr286a"`"#, "0 chains"];
    for names in [
        r#""ds90cr286a""#,
        r#""national,ds90cr286a""#,
        r#""ti.ds90cr286a""#,
        r#""ti,ds90cr286a-q1""#,
        r#""ti,ds90cr286a, lvds-decoder""#,
    ] {
        finds(&alone(names), &["fault[spelling]: /receiver"]).expect(1, &fix);
    }
    for names in [r#""ti,ds90cr286""#, r#""ti,ds09cr286a""#] {
        finds(&alone(names), &["warning[spelling]: /receiver"]).expect(0, &fix);
    }
    for names in [
        r#""ti,ds90cr288a", "lvds-decoder""#,
        r#""ti,ds90ub913q-q1""#,
    ] {
        assert_eq!(finds(&alone(names), &[]).text, "");
    }
    check(
        r#"&des { /delete-property/ compatible; compatibke = "ti,ds90ur910q"; };"#,
        "",
    )
    .expect(1, &["`compatibke` is"]);
}

#[test]
fn panels() {
    for name in ["dpi-panel", "panel_dpi"] {
        let change = format!(r#"&panel {{ compatible = "{name}"; }};"#);
        finds(&change, &["warning[spelling]: /panel"]).expect(0, &[r#"write "panel-dpi""#]);
    }
    let near = r#"&panel { compatible = "edt,etm0700g0dh"; /delete-node/ panel-timing; };"#;
    finds(near, &["note[clock]: /panel"]).expect(0, &[r#"write "edt,etm0700g0dh6""#]);
    let plural = "/delete-node/ &timing; &panel { panel-timings { }; };";
    finds(
        plural,
        &["warning[spelling]: /panel", "note[clock]: /panel"],
    );
    finds(
        "&timing { pixelclk_active = <1>; };",
        &["warning[spelling]: /panel/panel-timing"],
    );
}

#[test]
fn properties() {
    for (line, fix) in [
        ("ti,dc_balance;", "write `ti,dc-balance`"),
        ("differential-clock;", "write `ti,differential-clock`"),
        ("ti,diferential-clock;", "write `ti,differential-clock`"),
        ("ti,dc-coupled = <0>;", "remove it to turn it off"),
        ("pd-gpios = <&gpio 1 1>;", "use `powerdown-gpios`"),
        ("ti,high-swing;", "remove it"),
        (r#"data-mapping = "vesa-24";"#, "in the endpoint of port@1"),
    ] {
        finds(&format!("&tx {{ {line} }};"), &[TX]).expect(0, &[fix]);
    }
    finds(
        r#"&tx { pinctrl-names = "default"; label = "a"; powerdown-gpio = <&gpio 1 1>; };"#,
        &[],
    );
    let endpoint = "warning[spelling]: /receiver/ports/port@0/endpoint";
    finds(r#"&rx_in { data_mapping = "vesa-24"; };"#, &[endpoint]);
}

#[test]
fn values() {
    let wrong = "fault[property]: /receiver/ports/port@0/endpoint";
    finds(r#"&rx_in { data-mapping = "JEIDA_18"; };"#, &[wrong])
        .expect(1, &[r#"set it to "jeida-18","#]);
    check(r#"&i2c { status = "okey"; };"#, "").expect(0, &["spelling]: /i2c\n", "\"okey\""]);
}

#[test]
fn hidden_characters_are_escaped() {
    let change = r#"&dpi { compatible = "x\xe2\x81\xa7y"; };
        &rx_in { data-mapping = "\xe2\x80\xae42"; };"#;
    for options in ["", "--json"] {
        let run = check(change, options).expect(1, &["x\\u2067y", "\\u202e42"]);
        assert!(run.text.is_ascii(), "{}", run.text);
    }
}
