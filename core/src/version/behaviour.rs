//! The one table of what each version of OpenSCAD does.
//!
//! Code never compares dates. It asks [`Version::has`](super::Version::has) for one of these rows.

use super::Date;

/// When a behaviour holds: from the first date, up to but not including the second.
type Period = (Date, Date);

const fn until(year: u16, month: u8, day: u8) -> Period {
    (Date::new(0, 0, 0), Date::new(year, month, day))
}

const fn since(year: u16, month: u8, day: u8) -> Period {
    (Date::new(year, month, day), Date::new(u16::MAX, 0, 0))
}

/// An accident of 2021.01 that went when the evaluator was rewritten. Every snapshot counts as rewritten.
const ONLY_2021: Period = until(2021, 1, 1);

/// What came with that rewrite, or so soon after it that no snapshot in use lacks it.
const ALL_SNAPSHOTS: Period = since(2021, 1, 1);

macro_rules! behaviours {
    ($($variant:ident, $name:literal, $period:expr, $summary:literal;)*) => {
        /// Something that some versions of OpenSCAD do and others do not.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Behaviour {
            $(#[doc = $summary] $variant,)*
        }

        impl Behaviour {
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            /// The name that reports and JSON give it.
            pub const fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            /// What a version that has it does, as a clause that can follow the version's name.
            pub const fn summary(self) -> &'static str {
                match self { $(Self::$variant => $summary,)* }
            }

            pub const fn period(self) -> Period {
                match self { $(Self::$variant => $period,)* }
            }
        }
    };
}

behaviours! {
    // Binding of arguments.
    PositionalRestarts, "positional-restarts", ONLY_2021,
        "gives positional arguments to the first parameters, even to those that were given by name";
    ArgumentsInParameterOrder, "arguments-in-parameter-order", ONLY_2021,
        "evaluates every default, then the arguments that are used, with the callee's `$` variables in force";
    BuiltinsSkipArguments, "builtins-skip-arguments", ONLY_2021,
        "does not evaluate the arguments that a built-in has no use for";
    ChildrenTakesAnyFirstArgument, "children-takes-any-first-argument", ONLY_2021,
        "reads the first argument of `children` as the index, whatever its name";
    TailCallReusesFrame, "tail-call-reuses-frame", ONLY_2021,
        "runs a function's tail call of its own name in the variables of the call in progress";
    OperandsRightToLeft, "operands-right-to-left", ONLY_2021,
        "evaluates an operator's right operand, and an index, before the left";

    // Special variables.
    UsedFileSetsSpecials, "used-file-sets-specials", ONLY_2021,
        "puts the top-level `$` variables of a `use`d file in force on every call into it";
    BooleansDropSpecials, "booleans-drop-specials", ONLY_2021,
        "ignores `$` arguments of `union`, `difference`, `intersection` and `group`";
    CallsSpecialVariables, "calls-special-variables", ALL_SNAPSHOTS,
        "calls a function that is held in a `$` variable, wherever that was set";
    DefaultCamera, "default-camera", since(2023, 12, 5),
        "sets `$vpr` and `$vpd` to those of the default camera on the command line";

    // Scope.
    ChildAssignmentsRunFirst, "child-assignments-run-first", ONLY_2021,
        "runs the assignments among a call's children once, before the call, whose arguments see them";
    VariableBeatsFunction, "variable-beats-function", ONLY_2021,
        "calls the nearest variable of a name if it holds a function, and else the named function";
    LoopSharesVariable, "loop-shares-variable", ONLY_2021,
        "gives the function literals of all rounds of a loop the last value of its variable";
    IndexedChildIsBare, "indexed-child-is-bare", ONLY_2021,
        "gives `children(i)` no group of its own, so an absent child is no operand and a modifier is lost";
    DataBesideIncluder, "data-beside-includer", ONLY_2021,
        "looks for an included file's data files beside the file that includes it";

    // Ranges and loops.
    SwapsBackwardRanges, "swaps-backward-ranges", until(2025, 3, 18),
        "reads `[a:b]` as `[b:a]` when `b` is less than `a`";
    SkipsLongLoops, "skips-long-loops", ONLY_2021,
        "skips a `for` statement over a range of 10,000 items or more";
    WarnsOfBadRanges, "warns-of-bad-ranges", since(2026, 2, 17),
        "warns of a range with a bound that is no number";

    // Syntax.
    RepeatedCommas, "repeated-commas", until(2021, 8, 24), "accepts repeated commas";
    TrailingCommas, "trailing-commas", since(2021, 8, 24), "accepts a comma after the last argument";
    BitwiseOperators, "bitwise-operators", since(2025, 3, 14), "has bitwise operators and hexadecimal numbers";
    HexadecimalNames, "hexadecimal-names", until(2025, 3, 14), "takes a word such as `0x10` as a name";
    ByteOrderMarks, "byte-order-marks", since(2026, 1, 24), "reads a byte-order mark inside a file as white space";
    Swizzles, "swizzles", (Date::new(2021, 12, 23), Date::new(2025, 10, 25)),
        "reads `.xy`, `.w` and `.rgb` of a list without `--enable vector-swizzle`";

    // Parameter sets.
    ValidatedParameterSets, "validated-parameter-sets", ALL_SNAPSHOTS,
        "applies a parameter set only to what the Customizer shows, within each slider and menu";

    // Built-in functions.
    ExtremesOrderAnything, "extremes-order-anything", ONLY_2021,
        "lets `min` and `max` of a list compare items that are not numbers";
    RewrittenFunctions, "rewritten-functions", ALL_SNAPSHOTS, "has the rewritten built-in functions";
    WarnsOfArgumentTypes, "warns-of-argument-types", ALL_SNAPSHOTS,
        "warns of more arguments of built-ins that have the wrong type or number";
    SearchesPrintedKeys, "searches-printed-keys", until(2023, 6, 13),
        "lets `search` look for a character in keys that are not strings, and warns if it finds none";
    DatedVersion, "dated-version", ALL_SNAPSHOTS, "gives its date as `version()`";
    ObjectsEscapeStrings, "objects-escape-strings", until(2025, 8, 2), "prints an object's strings with escapes";
    ObjectLength, "object-length", since(2025, 8, 8), "gives `len` of an object";
    ObjectMethods, "object-methods", since(2025, 10, 16), "passes an object to the parameter `this` of its functions";

    // Built-in shapes.
    AllParametersByPosition, "all-parameters-by-position", ALL_SNAPSHOTS,
        "takes every parameter of a built-in by position, so that a second argument of `circle` is its diameter";
    RepairsPoints, "repairs-points", ALL_SNAPSHOTS,
        "moves a bad point of `polygon` or `polyhedron` to the origin, and leaves out a bad index";
    PolyhedronTriangles, "polyhedron-triangles", until(2026, 6, 6), "has the parameter `triangles` of `polyhedron`";
    TwistSplitsEdges, "twist-splits-edges", since(2021, 6, 7),
        "splits the edges of a twisted or unevenly scaled `linear_extrude`, and has its parameter `segments`";
    SweepRoundsFacetsUp, "sweep-rounds-facets-up", since(2023, 4, 10),
        "rounds up the number of facets of a partial `rotate_extrude`";
    FacetCountRoundsUp, "facet-count-rounds-up", since(2025, 11, 17), "rounds a fractional `$fn` up";
    ClampsAllFacets, "clamps-all-facets", since(2025, 11, 17),
        "keeps `$fn` from being negative, and `$fa` and `$fs` from being under 0.01, in every shape";
    NarrowText, "narrow-text", until(2021, 8, 17), "sets the letters of `text` 2.3% closer together than their font does";
    TextEm, "text-em", since(2026, 3, 14), "has the parameter `em` of `text`";
    SvgSelection, "svg-selection", since(2022, 10, 10), "imports only the `id` or `layer` of an SVG file that is named";
    CentersAnyImport, "centers-any-import", since(2025, 3, 9), "takes `center` for an `import` of any format";
    UnsetAlpha, "unset-alpha", since(2025, 6, 23), "writes the alpha of a colour that is not set as -1";
    RewrittenCsgText, "rewritten-csg-text", ALL_SNAPSHOTS,
        "leaves the defaults of `linear_extrude` out of CSG text, and writes every number there as C does";
    Fill, "fill", since(2022, 10, 1), "has `fill`";
    ExtrusionAlongVector, "extrusion-along-vector", since(2024, 4, 13), "has the parameter `v` of `linear_extrude`";
    OldImportModules, "old-import-modules", until(2025, 1, 4), "has `import_stl`, `dxf_linear_extrude` and their kin";
    ExtrusionsReadFiles, "extrusions-read-files", until(2025, 1, 4),
        "takes a file and a layer as the first parameters of `linear_extrude` and `rotate_extrude`";
    RotateExtrudeStart, "rotate-extrude-start", since(2025, 1, 5),
        "has the parameter `start` of `rotate_extrude`, and starts `angle = 360` on +X";
    ExtrusionAliases, "extrusion-aliases", since(2025, 1, 15),
        "takes `h` for the height of `linear_extrude`, and `a` for the angle of `rotate_extrude`";

    // The command line.
    ManifoldFeature, "manifold-feature", (Date::new(2023, 3, 18), Date::new(2024, 9, 28)),
        "makes meshes with Manifold under `--enable manifold`";
    ManifoldBackend, "manifold-backend", since(2024, 9, 28), "makes meshes with Manifold under `--backend manifold`";
}

impl Behaviour {
    pub(super) const fn holds_on(self, date: Date) -> bool {
        let (first, end) = self.period();
        first.number() <= date.number() && date.number() < end.number()
    }
}
