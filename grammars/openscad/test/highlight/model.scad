include <lib.scad>
// <- keyword.import
//       ^ string.special.path

module peg(h = 0x10) {
// <- keyword.function
//     ^ function
//         ^ variable.parameter
//             ^ number
    for (i = [0:h]) %cylinder(h, $fn = 6);
    // <- keyword.repeat
    //          ^ variable.parameter
    //              ^ keyword.modifier
    //               ^ function.call
    //                           ^ variable.builtin
}

function half(v) = v.x / 2 == undef ? "none" : h;
//       ^ function
//                   ^ property
//                     ^ operator
//                            ^ constant.builtin
//                                    ^ string
//                                             ^ variable
