//! The presets, against the figures that the hills publish.

use tercet_mars::{Overrides, Preset, Settings};

fn changed(key: &str, overrides: Overrides) -> Settings {
    Overrides { preset: Some(key.into()), ..overrides }.resolve().unwrap()
}

#[test]
fn every_hill_has_its_published_settings() {
    // Core size, cycles, processes, length, distance, P-space size and write limit.
    let published = [
        ("88", [8000, 80_000, 8000, 100, 100, 500, 8000]),
        ("94", [8000, 80_000, 8000, 100, 100, 500, 8000]),
        ("94nop", [8000, 80_000, 8000, 100, 100, 500, 8000]),
        ("94b", [8000, 80_000, 8000, 100, 100, 500, 8000]),
        ("94t", [8192, 100_000, 8000, 300, 300, 512, 8192]),
        ("94x", [55_440, 500_000, 10_000, 200, 200, 3465, 55_440]),
        ("94f", [8000, 80_000, 80, 400, 4000, 500, 4000]),
        ("94m", [8000, 80_000, 8000, 100, 100, 500, 8000]),
        ("94xm", [55_440, 500_000, 10_000, 200, 200, 3465, 55_440]),
        ("icws", [8192, 100_000, 8000, 300, 300, 512, 8192]),
        ("icws64", [8192, 80_000, 64, 100, 100, 512, 8192]),
        ("lp", [8000, 80_000, 8, 200, 200, 500, 8000]),
        ("mp", [8000, 80_000, 64, 100, 100, 1, 8000]),
        ("msw", [8000, 40_000, 8000, 100, 100, 500, 8000]),
        ("tiny", [800, 8000, 800, 20, 20, 50, 800]),
        ("tinylp", [800, 8000, 8, 50, 50, 50, 800]),
        ("nano", [80, 800, 80, 5, 5, 5, 80]),
    ];
    assert_eq!(published.len(), Preset::ALL.len());
    for (key, expected) in published {
        let s = changed(key, Overrides::default());
        let found = [
            s.core_size,
            s.cycles,
            s.processes,
            s.length,
            s.distance,
            s.pspace_size,
            s.write_limit,
        ];
        assert_eq!(found, expected, "{key}");
        assert_eq!(s.icws88, ["88", "icws", "icws64"].contains(&key), "{key}");
        assert_eq!(s.allows_pspace, key != "94nop", "{key}");
        s.validate(2).unwrap();
    }
}

#[test]
fn a_key_may_have_any_case_or_its_old_spelling() {
    assert_eq!(Preset::named("NaNo").unwrap().key, "nano");
    assert_eq!(Preset::named("B").unwrap().key, "94b");
    assert_eq!(Preset::named("95"), None);
}

#[test]
fn what_is_usual_follows_a_change_and_what_is_special_stays() {
    let larger = Overrides { core_size: Some(16_000), length: Some(50), ..Overrides::default() };
    let usual = changed("94", larger.clone());
    assert_eq!((usual.distance, usual.pspace_size, usual.write_limit), (50, 1000, 16_000));
    let fortress = changed("94f", larger.clone());
    assert_eq!(
        (fortress.distance, fortress.read_limit, fortress.write_limit),
        (4000, 16_000, 4000)
    );
    assert_eq!(changed("mp", larger).pspace_size, 1);
}
