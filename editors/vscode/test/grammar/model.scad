// SYNTAX TEST "source.openscad"

   module 608zz(in = 0x1F) /* do */ cube(true);
// ^^^^^^ storage.type.function.scad2
//        ^^^^^ entity.name.function.scad2
//              ^^ variable.other.scad2 - keyword.control.scad2
//                   ^^^^ constant.numeric.scad2
//                         ^^^^^^^^ comment.block.scad2
//                                       ^^^^ constant.language.scad2
   use <lid.scad>
// ^^^ keyword.control.import.scad2
