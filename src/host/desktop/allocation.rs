//! Which of a node's GPUs a scheduler has given to this process.
//!
//! Vulkan ignores the variables that CUDA and ROCm obey, so they are read here.

/// Each variable, and the PCI vendor whose cards it counts. Slurm sets the vendors' ones unless it is told not to, and
/// its own count every card of the node.
const VARIABLES: [(&str, Option<u32>); 5] = [
    ("CUDA_VISIBLE_DEVICES", Some(0x10de)),
    ("ROCR_VISIBLE_DEVICES", Some(0x1002)),
    ("HIP_VISIBLE_DEVICES", Some(0x1002)),
    ("SLURM_STEP_GPUS", None),
    ("SLURM_JOB_GPUS", None),
];

/// A GPU, as far as a variable may name it.
pub(super) struct Card {
    pub vendor: u32,
    /// Cards are numbered in the order of this, as `nvidia-smi` and Slurm number them.
    pub pci_address: String,
    /// In hexadecimal digits alone. It is empty where the backend does not tell.
    pub uuid: String,
}

/// The place among `cards` of the one to take, if the environment names one. `variable` reads that.
///
/// Where several are named, the tasks of a Slurm step on one node take them in turn.
pub(super) fn given(cards: &[Card], variable: impl Fn(&str) -> Option<String>) -> Result<Option<usize>, String> {
    let is_of_use = |list: &String| !["", "-1", "NoDevFiles"].contains(&list.trim());
    let set =
        VARIABLES.into_iter().filter_map(|(name, vendor)| Some((name, vendor, variable(name).filter(is_of_use)?)));
    let has_cards = |vendor: Option<u32>| cards.iter().any(|card| Some(card.vendor) == vendor);
    // With only one card in sight, the scheduler has hidden the others, or there never were any.
    let chosen = set.min_by_key(|(_, vendor, _)| !has_cards(*vendor)).filter(|_| cards.len() > 1);
    let Some((name, vendor, list)) = chosen else { return Ok(None) };

    let mut counted: Vec<usize> = (0..cards.len()).collect();
    counted.retain(|place| !has_cards(vendor) || Some(cards[*place].vendor) == vendor);
    counted.sort_by_key(|place| &cards[*place].pci_address);
    let entries: Vec<&str> = list.split(',').map(str::trim).filter(|entry| !entry.is_empty()).collect();
    let task: usize = variable("SLURM_LOCALID").and_then(|id| id.parse().ok()).unwrap_or_default();
    let entry = entries.get(task % entries.len().max(1)).copied().unwrap_or_default();
    let found = match entry.strip_prefix("GPU-").or(entry.strip_prefix("MIG-")) {
        // Its first digits are enough.
        Some(uuid) => {
            counted.iter().find(|place| cards[**place].uuid.starts_with(&uuid.replace('-', "").to_lowercase()))
        }
        None => entry.parse().ok().and_then(|number: usize| counted.get(number)),
    };
    found
        .map(|place| Some(*place))
        .ok_or_else(|| format!("{name} names GPU {entry}, which is none of the {} here", counted.len()))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Three of NVIDIA's that are listed out of order, and one of AMD's between them.
    fn node() -> [Card; 4] {
        [
            (0x10de, "0000:c1:00.0", "cc01"),
            (0x1002, "0000:21:00.0", ""),
            (0x10de, "0000:01:00.0", "aa01"),
            (0x10de, "0000:41:00.0", "bb0123456789"),
        ]
        .map(|(vendor, address, uuid)| Card { vendor, pci_address: address.to_owned(), uuid: uuid.to_owned() })
    }

    fn taken(cards: &[Card], environment: &str) -> Result<Option<usize>, String> {
        let pairs = Vec::from_iter(environment.split(' ').filter_map(|pair| pair.split_once('=')));
        given(cards, |name| pairs.iter().find(|(known, _)| *known == name).map(|(_, value)| value.to_string()))
    }

    #[test]
    fn a_worker_takes_the_card_that_it_was_given() {
        for (environment, place) in [
            ("", None),
            ("CUDA_VISIBLE_DEVICES=", None),
            ("CUDA_VISIBLE_DEVICES=NoDevFiles", None),
            ("CUDA_VISIBLE_DEVICES=0", Some(2)),
            ("CUDA_VISIBLE_DEVICES=2", Some(0)),
            ("CUDA_VISIBLE_DEVICES=1,2", Some(3)),
            ("CUDA_VISIBLE_DEVICES=1,2 SLURM_LOCALID=3", Some(0)),
            ("CUDA_VISIBLE_DEVICES=GPU-BB012345-67", Some(3)),
            ("CUDA_VISIBLE_DEVICES=0 SLURM_JOB_GPUS=3", Some(2)),
            ("ROCR_VISIBLE_DEVICES=0", Some(1)),
            ("SLURM_JOB_GPUS=3", Some(0)),
            ("SLURM_JOB_GPUS=0,1,2 SLURM_STEP_GPUS=2", Some(3)),
        ] {
            assert_eq!(taken(&node(), environment), Ok(place), "{environment}");
        }
    }

    #[test]
    fn a_card_that_is_not_there_is_named_unless_the_others_are_hidden() {
        let error = taken(&node(), "CUDA_VISIBLE_DEVICES=3").unwrap_err();
        assert_eq!(error, "CUDA_VISIBLE_DEVICES names GPU 3, which is none of the 3 here");
        assert!(
            taken(&node(), "CUDA_VISIBLE_DEVICES=GPU-dd").is_err() && taken(&node(), "CUDA_VISIBLE_DEVICES=,").is_err()
        );
        assert_eq!(taken(&node()[..1], "SLURM_JOB_GPUS=3"), Ok(None));
    }
}
