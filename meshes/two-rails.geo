// One bay of a track with two 60E1 rails, on pads on a concrete sleeper, in bricks and in millimetres.
//
//   gmsh two-rails.geo -save -o two-rails.msh

period = 600; sleeper_width = 200; sleeper_height = 250; sleeper_length = 2500; pad = 10; rail_offset = 753;
// Layers of bricks along each half of the gap, and along the sleeper.
free_layers = 3; seat_layers = 3;

// The right half of the profile, straightened. The first six points lie on its axis.
x[] = {0, 0,  0,  0,   0,   0,   17, 45, 75, 75, 45, 17, 8.4, 8.4, 14.5, 17,    37,    34};
y[] = {0, 28, 45, 108, 127, 172, 0,  0,  0,  11, 15, 24, 45,  108, 126,  171.6, 134.5, 167.5};
quadrilaterals[] = {0, 6, 11, 1,   6, 7, 10, 11,   7, 8, 9, 10,   1, 11, 12, 2,   2, 12, 13, 3,   3, 13, 14, 4,
                    4, 14, 15, 5,  14, 16, 17, 15};

// Adds the patch with the corners cx[], cy[] to patches[], in the plane where the sleeper begins.
Macro Patch
  p = newp; l = newl; loop = newll; s = news;
  For corner In {0 : 3}
    Point(p + corner) = {cx[corner], cy[corner], (period - sleeper_width) / 2};
  EndFor
  For corner In {0 : 3}
    Line(l + corner) = {p + corner, p + (corner + 1) % 4};
  EndFor
  Curve Loop(loop) = {l : l + 3}; Plane Surface(s) = {loop};
  Transfinite Curve {l, l + 2} = across + 1; Transfinite Curve {l + 1, l + 3} = up + 1;
  Transfinite Surface {s}; Recombine Surface {s};
  patches[] += s;
Return

Macro Upright
  cx[] = {x0, x1, x1, x0}; cy[] = {y0, y0, y1, y1};
  Call Patch;
Return

// The patches are meshed one by one, and their nodes are joined at the end.
Geometry.AutoCoherence = 0;
gap = (period - sleeper_width) / 2;
rails[] = {}; pads[] = {}; sleeper[] = {};
For side In {-1 : 1 : 2}
  For half In {-1 : 1 : 2}
    patches[] = {}; across = 1;
    For q In {0 : #quadrilaterals[] / 4 - 1}
      For k In {0 : 3}
        cx[k] = side * rail_offset + half * x[quadrilaterals[4 * q + k]]; cy[k] = y[quadrilaterals[4 * q + k]];
      EndFor
      up = 1; Call Patch;
    EndFor
    For k In {0 : #patches[] - 1}
      before[] = Extrude {0, 0, -gap} {Surface {patches[k]}; Layers {free_layers}; Recombine;};
      seat[] = Extrude {0, 0, sleeper_width} {Surface {patches[k]}; Layers {seat_layers}; Recombine;};
      after[] = Extrude {0, 0, gap} {Surface {seat[0]}; Layers {free_layers}; Recombine;};
      rails[] += {before[1], seat[1], after[1]};
    EndFor

    // Under each brick of the foot lie one of the pad and a column of the sleeper, which goes on to its end or middle.
    edges[] = {0, x[6], x[7], x[8], half == side ? sleeper_length / 2 - rail_offset : rail_offset};
    For k In {0 : 3}
      x0 = side * rail_offset + half * edges[k]; x1 = side * rail_offset + half * edges[k + 1];
      patches[] = {};
      across = Ceil(Abs(x1 - x0) / 150); up = 2; y0 = -pad - sleeper_height; y1 = -pad; Call Upright;
      made[] = Extrude {0, 0, sleeper_width} {Surface {patches[0]}; Layers {seat_layers}; Recombine;};
      sleeper[] += made[1];
      If (k < 3)
        up = 1; y0 = -pad; y1 = 0; Call Upright;
        made[] = Extrude {0, 0, sleeper_width} {Surface {patches[1]}; Layers {seat_layers}; Recombine;};
        pads[] += made[1];
      EndIf
    EndFor
  EndFor
EndFor

Physical Volume("rails") = {rails[]};
Physical Volume("pads") = {pads[]};
Physical Volume("sleeper") = {sleeper[]};
Physical Surface("sleeper's underside") =
    Surface In BoundingBox {-sleeper_length, -pad - sleeper_height - 1, 0, sleeper_length, -pad - sleeper_height + 1, period};

Mesh 3;
Coherence Mesh;
Mesh.MshFileVersion = 2.2;
