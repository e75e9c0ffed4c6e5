//! The rankings, against a published example and against their definitions.

use tercet_arena::{Ranking, Scores};

/// Each two warriors share 7 rounds at random. So few give many equal sums, of inexact numbers.
fn random_points(warriors: usize, seed: u64) -> Vec<Vec<i64>> {
    let mut state = seed;
    let mut up_to = |most: i64| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 33) as i64 % (most + 1)
    };
    let mut points = vec![vec![0; warriors]; warriors];
    for (first, second) in (0..warriors).flat_map(|one| (0..=one).map(move |other| (one, other))) {
        let wins = up_to(7);
        let ties = up_to(7 - wins);
        points[second][first] = 3 * (7 - wins - ties) + ties;
        points[first][second] = 3 * wins + ties;
    }
    points
}

fn scores(points: &[Vec<i64>]) -> Scores {
    Scores::new(points.len(), |warrior, opponent| 100.0 * points[warrior][opponent] as f64 / 7.0)
}

/// A push-off as it is defined, in whole numbers. For `diversity` it compares squares.
fn plain_push_off(ranking: Ranking, points: &[Vec<i64>]) -> Vec<usize> {
    let cell = |row: usize, column: usize| {
        if row == column && ranking != Ranking::PushOff { 0 } else { points[row][column] }
    };
    let mut left: Vec<_> = (0..points.len()).collect();
    let mut order = Vec::new();
    while !left.is_empty() {
        let merit = |row: usize| {
            let sum: i64 = left.iter().map(|&column| cell(row, column)).sum();
            let nearest = |power: u32| {
                let distance = |other: usize| -> i64 {
                    left.iter().map(|&at| (cell(row, at) - cell(other, at)).abs().pow(power)).sum()
                };
                let others = left.iter().copied().filter(|&other| other != row);
                others.map(distance).min().unwrap_or(0)
            };
            match ranking {
                Ranking::Diversity => sum * sum * nearest(2),
                Ranking::Manhattan => sum * nearest(1),
                _ => sum,
            }
        };
        let lowest = left.iter().copied().min_by_key(|&row| merit(row)).unwrap();
        left.retain(|&row| row != lowest);
        order.insert(0, lowest);
    }
    order
}

#[test]
fn the_push_offs_give_the_orders_that_corewar_dev_publishes() {
    let table = [
        [1.4, 2.0, 1.0, 1.5, 2.2],
        [0.5, 1.3, 1.0, 1.5, 2.1],
        [1.8, 1.6, 1.0, 0.4, 0.9],
        [1.2, 1.0, 2.4, 1.2, 1.3],
        [0.6, 0.7, 1.9, 1.4, 1.1],
    ];
    let scores = Scores::new(5, |row, column| 100.0 * table[row][column]);
    for (name, expected) in
        [("push-off", "ADBEC"), ("diversity", "ADCBE"), ("manhattan", "ADECB"), ("sd", "ADECB")]
    {
        let order = name.parse::<Ranking>().unwrap().rank(&scores).order();
        let letters: String = order.iter().map(|&row| char::from(b'A' + row as u8)).collect();
        assert_eq!(letters, expected, "{name}");
    }
}

#[test]
fn the_push_offs_follow_their_definitions() {
    for seed in 0..120 {
        let points = random_points(seed as usize % 24, seed);
        for ranking in [Ranking::PushOff, Ranking::Diversity, Ranking::Manhattan] {
            let order = ranking.rank(&scores(&points)).order();
            assert_eq!(order, plain_push_off(ranking, &points), "{ranking}, seed {seed}");
        }
    }
}

/// `sd` as it is defined, with every distance measured anew at each step.
fn plain_sd(scores: &Scores) -> Vec<usize> {
    let cell = |row: usize, column| if row == column { 0.0 } else { scores.row(row)[column] };
    let mut left: Vec<_> = (0..scores.warriors()).collect();
    let mut order = Vec::new();
    while left.len() > 1 {
        let count = left.len() as f64;
        let mut deviations = Vec::new();
        for &column in &left {
            let mean = left.iter().map(|&row| cell(row, column)).sum::<f64>() / count;
            let squares: f64 = left.iter().map(|&row| (cell(row, column) - mean).powi(2)).sum();
            deviations.push((column, (squares / count).sqrt()));
        }
        deviations.retain(|&(_, deviation)| deviation > 0.0);
        let key = |row: usize| {
            let distance = |other: usize| -> f64 {
                let term = |&(at, sd): &(usize, f64)| (cell(row, at) - cell(other, at)).abs() / sd;
                deviations.iter().map(term).sum()
            };
            let others = left.iter().copied().filter(|&other| other != row);
            let nearest = others.map(distance).fold(f64::INFINITY, f64::min);
            let mean = left.iter().map(|&column| cell(row, column)).sum::<f64>() / (count - 1.0);
            [mean * nearest, nearest, mean].map(|figure| (figure * 1e6).round() as i64)
        };
        let lowest = left.iter().copied().rev().min_by_key(|&row| key(row)).unwrap();
        left.retain(|&row| row != lowest);
        order.insert(0, lowest);
    }
    left.into_iter().chain(order).collect()
}

#[test]
fn sd_follows_its_definition() {
    for seed in 0..120 {
        let warriors = if seed < 3 { 70 } else { seed as usize % 24 };
        let mut points = random_points(warriors, seed);
        // Copies, warriors that never score, and one that nobody scores against.
        if seed % 3 == 0 && warriors > 6 {
            points[1] = points[0].clone();
            points[2].fill(0);
            points[3].fill(0);
            points.iter_mut().for_each(|row| row[4] = 0);
        }
        let scores = scores(&points);
        assert_eq!(Ranking::Sd.rank(&scores).order(), plain_sd(&scores), "seed {seed}");
    }
}

#[test]
fn sd_pushes_off_the_later_of_two_equals() {
    for score in [0.0, 100.0] {
        assert_eq!(Ranking::Sd.rank(&Scores::new(4, |_, _| score)).order(), [0, 1, 2, 3]);
    }
}

#[test]
fn equal_means_keep_their_order() {
    for seed in 0..40 {
        let points = random_points(30, seed);
        let mut expected: Vec<_> = (0..30).collect();
        expected.sort_by_key(|&row| points[row][row] - points[row].iter().sum::<i64>());
        assert_eq!(Ranking::Mean.rank(&scores(&points)).order(), expected);
    }
}

#[test]
fn the_recursive_ranking_narrows_while_more_than_fifty_are_left() {
    for (warriors, tops) in [(100, vec![100]), (101, vec![101, 51]), (151, vec![151, 76, 51])] {
        // Each warrior beats all that come after it.
        let scores = Scores::new(warriors, |row, column| if row <= column { 300.0 } else { 0.0 });
        let mut sum = 0.0;
        let mut weights = 0.0;
        for (pass, top) in (1..).zip(tops) {
            sum += 300.0 * f64::from(top - 11) / f64::from(top - 1) / f64::from(pass);
            weights += 1.0 / f64::from(pass);
        }
        let eleventh = Ranking::Recursive.rank(&scores).places[10];
        assert_eq!(eleventh.warrior, 10);
        assert!((eleventh.score - sum / weights).abs() < 1e-9, "{warriors}");
    }
}

#[test]
fn a_score_is_the_weighted_mean_against_its_groups() {
    let scores = scores(&random_points(160, 1));
    for ranking in Ranking::ALL {
        let ranked = ranking.rank(&scores);
        for place in &ranked.places {
            let mut expected = 0.0;
            for group in ranked.groups(place.warrior) {
                let row = scores.row(place.warrior);
                let sum: f64 = group.opponents.iter().map(|&opponent| row[opponent]).sum();
                expected += group.weight * sum / group.opponents.len() as f64;
            }
            assert!((place.score - expected).abs() < 1e-9, "{ranking}: {place:?}");
        }
    }
}
