/// The exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Outcome {
    Done = 0,
    Differ = 1,
    Failed = 2,
}

impl Outcome {
    pub fn agreeing(agree: bool) -> Self {
        if agree { Self::Done } else { Self::Differ }
    }
}
