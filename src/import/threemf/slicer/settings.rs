//! The settings of an object or volume that change how it looks, in each slicer's words.

#[derive(Clone, Default)]
pub struct Settings {
    pub name: String,
    /// Counted from 1. It is 0 for that of the object above.
    pub filament: u8,
    /// `None` if no slicer says.
    pub role: Option<Role>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Printed,
    /// It is cut out of the printed volumes when they are sliced.
    Negative,
    /// It only marks where other settings hold, or where supports may or must go.
    Modifier,
}

impl Settings {
    /// Takes a key of PrusaSlicer, Bambu Studio or OrcaSlicer.
    pub fn set(&mut self, key: &str, value: &str) {
        match (key, value) {
            ("name", _) => self.name = value.into(),
            ("extruder", _) => self.filament = value.parse().unwrap_or(0),
            ("volume_type" | "part_type" | "subtype", _) => self.role = role(value).or(self.role),
            ("modifier", "1") => self.role = self.role.or(Some(Role::Modifier)),
            _ => {}
        }
    }

    pub fn set_as_cura(&mut self, key: &str, value: &str) {
        let is_true = value.eq_ignore_ascii_case("true") || value == "1";
        match key.trim_start_matches("cura:") {
            // Cura counts its extruders from 0.
            "extruder_nr" => self.filament = value.parse().map_or(0, |number: u8| number.saturating_add(1)),
            "infill_mesh" | "cutting_mesh" | "anti_overhang_mesh" | "support_mesh" if is_true => {
                self.role = Some(Role::Modifier);
            }
            _ => {}
        }
    }
}

fn role(word: &str) -> Option<Role> {
    match word {
        "ModelPart" | "normal_part" => Some(Role::Printed),
        "NegativeVolume" | "negative_part" => Some(Role::Negative),
        "ParameterModifier" | "SupportBlocker" | "SupportEnforcer" => Some(Role::Modifier),
        "modifier_part" | "support_blocker" | "support_enforcer" => Some(Role::Modifier),
        _ => None,
    }
}
