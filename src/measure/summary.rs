//! The mean and the worst of many views, for each strategy.

use serde::Serialize;

use super::bench::Measured;
use crate::param::Choice;
use crate::scene::march::Strategy;

/// `Auto` may get this share of a view's pixels wrong, however `Plain` does.
pub(crate) const WRONG_LIMIT: f64 = 0.01;

/// One figure over all the views.
#[derive(Debug, PartialEq, Serialize)]
pub(crate) struct Overall {
    pub mean: f64,
    pub worst: f64,
    pub worst_scene: String,
}

#[derive(Debug, PartialEq, Serialize)]
pub(crate) struct Summary {
    pub strategy: String,
    pub views: usize,
    pub wrong_fraction: Overall,
    /// It is left out for `Plain`, and if that was not measured.
    #[serde(flatten)]
    pub beside_plain: Option<BesidePlain>,
}

#[derive(Debug, PartialEq, Serialize)]
pub(crate) struct BesidePlain {
    /// `Plain`'s march time over this strategy's. Its mean is geometric.
    pub speedup: Overall,
    /// The wrong pixels as a share of their limit.
    pub wrong_over_limit: Overall,
    pub views_over_limit: usize,
}

/// Of scenes and their values, of which the highest is the worst. There has to be one.
fn overall(values: &[(&str, f64)]) -> Overall {
    let (scene, worst) = values.iter().copied().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
    let mean = values.iter().map(|(_, value)| value).sum::<f64>() / values.len() as f64;
    Overall { mean, worst, worst_scene: scene.to_owned() }
}

impl BesidePlain {
    /// Each pair is `Plain`'s result and another strategy's.
    fn of(pairs: &[[&Measured; 2]]) -> Self {
        let each = |of: fn(&Measured, &Measured) -> f64| -> Vec<(&str, f64)> {
            pairs.iter().map(|[plain, own]| (own.scene.as_str(), of(plain, own))).collect()
        };
        let slowness = overall(&each(|plain, own| (own.march_ms / plain.march_ms).ln()));
        let wrong = each(|_, own| own.wrong_fraction / WRONG_LIMIT);
        Self {
            speedup: Overall { mean: (-slowness.mean).exp(), worst: (-slowness.worst).exp(), ..slowness },
            wrong_over_limit: overall(&wrong),
            views_over_limit: wrong.iter().filter(|(_, share)| *share > 1.0).count(),
        }
    }
}

impl Summary {
    /// One for each strategy among `results`, in which every scene has the same ones.
    pub fn of(results: &[Measured]) -> Vec<Self> {
        let under = |strategy: Strategy| results.iter().filter(move |result| result.strategy == strategy.flag());
        let summary = |strategy: Strategy| {
            let wrong: Vec<_> = under(strategy).map(|own| (own.scene.as_str(), own.wrong_fraction)).collect();
            let pairs: Vec<[&Measured; 2]> = under(Strategy::Plain).zip(under(strategy)).map(Into::into).collect();
            (!wrong.is_empty()).then(|| Self {
                strategy: strategy.flag(),
                views: wrong.len(),
                wrong_fraction: overall(&wrong),
                beside_plain: (strategy != Strategy::Plain && !pairs.is_empty()).then(|| BesidePlain::of(&pairs)),
            })
        };
        Strategy::all().into_iter().filter_map(summary).collect()
    }

    pub fn text(&self) -> String {
        let Self { strategy, views, wrong_fraction: Overall { mean, worst, worst_scene }, beside_plain } = self;
        let (mean, worst) = (100.0 * mean, 100.0 * worst);
        let own =
            format!("{strategy}, {views} views: {mean:.2}% wrong on average, {worst:.2}% at worst ({worst_scene})");
        let Some(BesidePlain { speedup, wrong_over_limit: wrong, views_over_limit }) = beside_plain else { return own };
        format!(
            "{own}\n  {views_over_limit} views are over 1% wrong; the worst has {:.2} of that limit ({})\n  \
             the march is {:.2}× as fast as plain's as a geometric mean, {:.2}× at worst ({})",
            wrong.worst, wrong.worst_scene, speedup.mean, speedup.worst, speedup.worst_scene
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_view_is_no_better_for_plain_being_worse() {
        let result = |(scene, strategy, wrong_fraction, march_ms): (&str, &str, f64, f64)| Measured {
            scene: scene.to_owned(),
            strategy: strategy.to_owned(),
            wrong_fraction,
            march_ms,
            ..Measured::default()
        };
        let results = [("dust", "plain", 0.04, 80.0), ("dust", "auto", 0.03, 10.0)]
            .into_iter()
            .chain([("bulb", "plain", 0.001, 20.0), ("bulb", "auto", 0.01, 10.0)]);
        let [plain, auto] = &Summary::of(&results.map(result).collect::<Vec<_>>())[..] else { panic!("not two") };
        assert_eq!((plain.wrong_fraction.worst, &plain.beside_plain), (0.04, &None));
        assert_eq!(auto.wrong_fraction, Overall { mean: 0.02, worst: 0.03, worst_scene: "dust".to_owned() });
        let BesidePlain { speedup, wrong_over_limit: wrong, views_over_limit } = auto.beside_plain.as_ref().unwrap();
        assert_eq!((wrong.worst, wrong.worst_scene.as_str(), *views_over_limit), (3.0, "dust", 1));
        assert!((speedup.mean - 4.0).abs() < 1e-9 && (speedup.worst - 2.0).abs() < 1e-9, "{speedup:?}");
    }
}
