pub struct Options {
    pub files: Vec<std::path::PathBuf>,
    pub loader: crate::Loader,
    pub view: crate::View,
    pub backend: crate::Backend,
    pub shaders: Option<std::path::PathBuf>,
    pub report: fn(&str),
}
pub fn run(_: Options) -> crate::Result<bool> {
    Ok(false)
}
