//! What the evaluator does in each version of OpenSCAD.
