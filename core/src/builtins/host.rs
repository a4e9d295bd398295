//! What a built-in may ask of the evaluator that calls it.

use std::io;
use std::path::{Path, PathBuf};

use super::Random;
use crate::source::Location;
use crate::syntax::ast::Name;
use crate::value::{Eval, Stop, Value};
use crate::version::{Behaviour, Version};

/// Messages are placed at the call or operator that is running.
pub trait Host {
    fn warn(&mut self, message: String);
    /// Warns of a slip, unless the running call is in a `.scad` file, which gets only OpenSCAD's warnings.
    fn warn_in_dialect(&mut self, message: String) {
        self.warn(message);
    }
    fn deprecated(&mut self, message: String);
    /// Ends the program with an error.
    fn fail(&mut self, message: String) -> Stop;
    /// Fails if a list of this many items, or a string of this many bytes, would pass a limit.
    fn check_size(&mut self, size: usize) -> Eval<()>;
    /// The values of `$fn`, `$fa` and `$fs`.
    fn resolution(&mut self) -> [Value; 3];
    /// The value of `$fe`.
    fn facet_error(&mut self) -> Value;
    /// The OpenSCAD that the file of the running call is written for.
    fn version(&self) -> Version;
    /// Whether that version has `behaviour`. Also notes that the result of this call depends on the answer.
    fn depends_on_behaviour(&mut self, behaviour: Behaviour) -> bool {
        self.version().has(behaviour)
    }
    /// The running call or operator.
    fn location(&self) -> Location;
    /// The font files that `use` has loaded.
    fn fonts(&self) -> Vec<PathBuf>;
    /// Notes that the object made by the call at `made_at` was used in a way in which a record would differ.
    fn note_object_differs_from_record(&mut self, made_at: Location, why: &str);
    fn random(&mut self) -> &mut Random;
    /// The user modules that are being instantiated, outermost first.
    fn modules(&mut self) -> &[Name];
    /// Calls a function value with positional arguments.
    fn call(&mut self, function: &Value, args: &[Value]) -> Eval<Value>;
    /// The absolute path of a data file that the running call names. It becomes a dependency of the model.
    fn locate(&mut self, written: &str) -> PathBuf;
    fn read(&mut self, path: &Path) -> io::Result<Vec<u8>>;
}
