//! The options that OpenSCAD takes for a picture, and the camera that a model sets for itself.

use std::ffi::OsString;

use super::Model;
use crate::source::Source;
use crate::{eval, parameters, syntax};

const VIEW_VARIABLES: [&str; 4] = ["$vpt", "$vpr", "$vpd", "$vpf"];

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Options for pictures, passed to OpenSCAD")]
pub struct PictureArgs {
    /// x,y,z,rot_x,rot_y,rot_z,distance or eye_x,y,z,center_x,y,z
    #[arg(long, value_name = "NUMBERS", allow_hyphen_values = true)]
    camera: Option<String>,
    /// The size in pixels
    #[arg(long, value_name = "WIDTH,HEIGHT")]
    imgsize: Option<String>,
    /// Look at the model's centre
    #[arg(long)]
    autocenter: bool,
    /// Fit the whole model in
    #[arg(long)]
    viewall: bool,
    /// ortho or perspective
    #[arg(long, value_name = "KIND")]
    projection: Option<String>,
    /// Any of axes, crosshairs, edges, scales and wireframe, with commas between them
    #[arg(long, value_name = "EXTRAS")]
    view: Option<String>,
    /// One of OpenSCAD's colour schemes, such as Tomorrow
    #[arg(long, value_name = "NAME")]
    colorscheme: Option<String>,
    /// Draw a preview, which is the default; `--preview=throwntogether` leaves out the boolean operations
    #[arg(long, value_name = "KIND", num_args = 0..=1, require_equals = true, default_missing_value = "")]
    preview: Option<String>,
    /// Stop a preview at this many CSG elements
    #[arg(long, value_name = "N")]
    csglimit: Option<String>,
}

impl PictureArgs {
    pub fn options(&self) -> Vec<OsString> {
        let valued = [
            ("camera", &self.camera),
            ("imgsize", &self.imgsize),
            ("projection", &self.projection),
            ("view", &self.view),
            ("colorscheme", &self.colorscheme),
            ("preview", &self.preview),
            ("csglimit", &self.csglimit),
        ];
        let valued = valued.into_iter().filter_map(|(name, value)| {
            value.as_ref().filter(|value| !value.is_empty()).map(|value| format!("--{name}={value}"))
        });
        let flags = [("--autocenter", self.autocenter), ("--viewall", self.viewall)];
        valued
            .chain(flags.into_iter().filter(|flag| flag.1).map(|flag| flag.0.to_owned()))
            .map(OsString::from)
            .collect()
    }

    /// What a model reads from `$vpt`, `$vpr` and `$vpd` under a `--camera` of seven numbers.
    pub fn view_variables(&self) -> Option<[(&'static str, String); 3]> {
        let parts =
            self.camera.as_ref()?.split(',').map(|part| part.trim().parse().ok().filter(|x: &f64| x.is_finite()));
        let [x, y, z, a, b, c, distance] = parts.collect::<Option<Vec<f64>>>()?[..] else { return None };
        Some([
            ("$vpt", format!("{:?}", [x, y, z])),
            ("$vpr", format!("{:?}", [a, b, c])),
            ("$vpd", distance.to_string()),
        ])
    }
}

/// The `$vp…` variables that the model sets at its top level, as lines of OpenSCAD.
pub fn camera_lines(model: &Model) -> String {
    let files = [std::slice::from_ref(model.root), &model.options.overrides].concat();
    let definitions = parameters::top_level_definitions(model.project, &files);
    let is_set = |name: &&str| definitions.iter().any(|definition| definition.name.name == *name);
    let names: Vec<&str> = VIEW_VARIABLES.into_iter().filter(is_set).collect();
    if names.is_empty() {
        return String::new();
    }
    let line = |session: &mut eval::Session, name: &str| {
        let source = std::sync::Arc::new(Source::new(model.root.path(), name));
        let expression = syntax::parse_expression(&source, model.project.limits()).ok()?;
        let file = model.project.register(source, crate::source::Language::Dialect, Ok(Vec::new()));
        // Only numbers make a camera, and anything else might not be OpenSCAD.
        let is_numeric =
            |value: &String| value.chars().all(|letter| letter.is_ascii_digit() || "[], .e+-".contains(letter));
        Some(format!("{name} = {};\n", session.evaluate(&file, &expression).1.filter(is_numeric)?))
    };
    let lines = |session: &mut eval::Session| names.iter().filter_map(|name| line(session, name)).collect();
    eval::with_definitions(model.project, model.root, model.options, lines).1.unwrap_or_default()
}
