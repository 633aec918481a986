//! Data that is computed from a mesh when it is first asked for, and kept with it.

use std::any::{Any, TypeId};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

type Slot = Arc<OnceLock<Arc<dyn Any + Send + Sync>>>;

/// What only some views or back ends need of a mesh: one value of each type, made on first use.
#[derive(Debug, Default)]
pub struct Derived {
    slots: Mutex<Vec<(TypeId, Slot)>>,
}

impl Derived {
    /// Other threads that want the value wait for `make`, so this must not be called from inside a rayon job.
    pub fn get<T: Any + Send + Sync>(&self, make: impl Fn() -> T) -> Arc<T> {
        let value = self.slot(TypeId::of::<T>()).get_or_init(|| Arc::new(make())).clone();
        value.downcast().unwrap_or_else(|_| Arc::new(make()))
    }

    fn slot(&self, wanted: TypeId) -> Slot {
        let mut slots = self.slots.lock().unwrap_or_else(PoisonError::into_inner);
        let index = slots.iter().position(|(id, _)| *id == wanted).unwrap_or_else(|| {
            slots.push((wanted, Slot::default()));
            slots.len() - 1
        });
        slots[index].1.clone()
    }
}
