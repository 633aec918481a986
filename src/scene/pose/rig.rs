//! All that moves in one file, and its pose at a moment.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use glam::DMat4;
use rayon::prelude::*;

use super::animation::{Animation, Play, Property};
use super::camera::FileCamera;
use super::deform::{Deformable, Skinning};
use super::lights::FileLights;
use super::placement::Trs;
use super::skin::Joint;
use crate::error::Result;
use crate::scene::light::PunctualLight;
use crate::scene::mesh::Mesh;

/// A node of the file, whether it holds a mesh, moves a skin, or only carries others.
#[derive(Clone, Debug)]
pub struct Bone {
    pub parent: Option<usize>,
    /// At rest.
    pub parent_from_bone: DMat4,
    /// The same in parts, of which an animation replaces some.
    pub parts: Trs,
}

#[derive(Debug)]
pub struct Skeleton {
    pub bones: Vec<Bone>,
    /// Every bone, each after its parent.
    pub order: Vec<usize>,
}

/// One node's use of a skinned or morphed mesh.
#[derive(Debug)]
pub struct DeformedInstance {
    pub mesh: Arc<Deformable>,
    /// The bone that holds it.
    pub bone: usize,
    pub skin: Option<Arc<[Joint]>>,
    /// The weights of its morph targets, at rest.
    pub weights: Vec<f64>,
}

#[derive(Debug)]
pub struct Pose {
    pub parent_from_bone: Vec<DMat4>,
    /// One for each deformed instance.
    pub meshes: Vec<Arc<Mesh>>,
}

/// The numbers of the animations that are played, and the time in seconds.
type Playhead = (Range<usize>, f64);

#[derive(Debug)]
pub struct Rig {
    skeleton: Skeleton,
    deformed: Vec<DeformedInstance>,
    pub animations: Vec<Animation>,
    pub cameras: Vec<FileCamera>,
    pub lights: FileLights,
    pub rest: Arc<Pose>,
    /// Kept so that moving the camera neither skins again nor sends the GPU new meshes.
    latest: Mutex<Option<(Playhead, Arc<Pose>)>>,
}

/// What an animation makes of one bone.
#[derive(Clone, Default)]
struct Change {
    parts: Option<Trs>,
    weights: Option<Vec<f64>>,
}

impl Skeleton {
    /// Each bone's transform with those of all the bones above it.
    fn rig_from_bones(&self, parent_from_bone: &[DMat4]) -> Vec<DMat4> {
        let mut rig_from_bone = parent_from_bone.to_vec();
        for &bone in &self.order {
            if let Some(parent) = self.bones[bone].parent {
                rig_from_bone[bone] = rig_from_bone[parent] * parent_from_bone[bone];
            }
        }
        rig_from_bone
    }

    /// Whether each bone, or one above it, is changed.
    fn moved_bones(&self, changes: &[Change]) -> Vec<bool> {
        let mut is_moved = vec![false; self.bones.len()];
        for &bone in &self.order {
            let is_carried = self.bones[bone].parent.is_some_and(|parent: usize| is_moved[parent]);
            is_moved[bone] = is_carried || changes[bone].parts.is_some();
        }
        is_moved
    }
}

impl DeformedInstance {
    fn posed(&self, weights: &[f64], rig_from_bone: &[DMat4]) -> Result<Arc<Mesh>> {
        let skinning = self.skin.as_deref().map(|joints: &[Joint]| Skinning {
            joints: joints.iter().map(|joint: &Joint| rig_from_bone[joint.bone] * joint.bone_from_mesh).collect(),
            holder: rig_from_bone[self.bone],
        });
        self.mesh.posed(weights, skinning.as_ref()).map(Arc::new)
    }

    fn is_skin_moved(&self, is_moved: &[bool]) -> bool {
        let has_moved =
            |joints: &[Joint]| is_moved[self.bone] || joints.iter().any(|joint: &Joint| is_moved[joint.bone]);
        self.skin.as_deref().is_some_and(has_moved)
    }
}

impl Rig {
    pub fn new(
        skeleton: Skeleton,
        deformed: Vec<DeformedInstance>,
        animations: Vec<Animation>,
        cameras: Vec<FileCamera>,
        lights: FileLights,
    ) -> Result<Self> {
        let parent_from_bone: Vec<DMat4> = skeleton.bones.iter().map(|bone: &Bone| bone.parent_from_bone).collect();
        let rig_from_bone = skeleton.rig_from_bones(&parent_from_bone);
        let meshes =
            deformed.iter().map(|instance: &DeformedInstance| instance.posed(&instance.weights, &rig_from_bone));
        let rest = Arc::new(Pose { meshes: meshes.collect::<Result<_>>()?, parent_from_bone });
        Ok(Self { skeleton, deformed, animations, cameras, lights, rest, latest: Mutex::new(None) })
    }

    /// The pose at `time`, from 0 to 1, of the chosen animation. If that is another file's, this one plays its own of
    /// the same name, or rests.
    pub fn pose(&self, play: Option<Play>, time: f64) -> Result<Arc<Pose>> {
        let Some(wanted) = play.and_then(|play: Play| self.playhead(play, time)) else {
            return Ok(self.rest.clone());
        };
        // The lock is not held while posing, since this thread may take up other jobs while it waits for rayon's.
        let latest = || self.latest.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((playhead, pose)) = &*latest()
            && *playhead == wanted
        {
            return Ok(pose.clone());
        }
        let pose = Arc::new(self.pose_with(&self.changes(&wanted))?);
        *latest() = Some((wanted, pose.clone()));
        Ok(pose)
    }

    /// A bone's transform in a pose, with those of all the bones above it.
    pub fn rig_from_bone(&self, pose: &Pose, bone: usize) -> DMat4 {
        self.skeleton.rig_from_bones(&pose.parent_from_bone)[bone]
    }

    /// Its lights in a pose, in world coordinates, without those that are hidden.
    pub fn placed_lights(&self, pose: &Pose, world_from_rig: DMat4, hidden: &BTreeSet<String>) -> Vec<PunctualLight> {
        if self.lights.lights.is_empty() {
            return Vec::new();
        }
        let bones = self.skeleton.order.iter().map(|&bone: &usize| (bone, self.skeleton.bones[bone].parent));
        self.lights.placed(bones, &self.skeleton.rig_from_bones(&pose.parent_from_bone), world_from_rig, hidden)
    }

    fn playhead(&self, play: Play, time: f64) -> Option<Playhead> {
        match play {
            Play::All { duration } => Some((0..self.animations.len(), time * duration)),
            Play::One(chosen) => {
                let number = self.number_of(chosen)?;
                Some((number..number + 1, time * self.animations[number].duration()))
            }
        }
    }

    fn number_of(&self, chosen: &Animation) -> Option<usize> {
        let is_namesake = |own: &Animation| !own.name.is_empty() && own.name == chosen.name;
        let itself = self.animations.iter().position(|own: &Animation| std::ptr::eq(own, chosen));
        itself.or_else(|| self.animations.iter().position(is_namesake))
    }

    /// Where two animations change the same property, the later one wins.
    fn changes(&self, &(ref numbers, seconds): &Playhead) -> Vec<Change> {
        let mut changes = vec![Change::default(); self.skeleton.bones.len()];
        for track in self.animations[numbers.clone()].iter().flat_map(|animation: &Animation| &animation.tracks) {
            let (Change { parts, weights }, curve) = (&mut changes[track.bone], &track.curve);
            let at_rest = self.skeleton.bones[track.bone].parts;
            match track.property {
                Property::Translation => parts.get_or_insert(at_rest).translation = curve.vector_at(seconds),
                Property::Rotation => parts.get_or_insert(at_rest).rotation = curve.rotation_at(seconds),
                Property::Scale => parts.get_or_insert(at_rest).scale = curve.vector_at(seconds),
                Property::MorphWeights => *weights = Some(curve.numbers_at(seconds)),
            }
        }
        changes
    }

    fn pose_with(&self, changes: &[Change]) -> Result<Pose> {
        let changed = |(change, &at_rest): (&Change, &DMat4)| change.parts.map_or(at_rest, Trs::matrix);
        let parent_from_bone: Vec<DMat4> = changes.iter().zip(&self.rest.parent_from_bone).map(changed).collect();
        let rig_from_bone = self.skeleton.rig_from_bones(&parent_from_bone);
        let is_moved = self.skeleton.moved_bones(changes);
        let mesh_of = |(instance, at_rest): (&DeformedInstance, &Arc<Mesh>)| match &changes[instance.bone].weights {
            Some(weights) => instance.posed(weights, &rig_from_bone),
            None if instance.is_skin_moved(&is_moved) => instance.posed(&instance.weights, &rig_from_bone),
            None => Ok(at_rest.clone()),
        };
        let meshes = self.deformed.par_iter().zip(&self.rest.meshes).map(mesh_of).collect::<Result<_>>()?;
        Ok(Pose { parent_from_bone, meshes })
    }
}
