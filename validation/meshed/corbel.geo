// Half of a column with a corbel on each side, in mm. Mesh it with: gmsh -2 corbel.geo
size = 40;
Point(1) = {0, 0, 0, size};      Point(2) = {150, 0, 0, size};    Point(3) = {150, 250, 0, size};
Point(4) = {450, 450, 0, size};  Point(5) = {450, 650, 0, size};  Point(6) = {400, 650, 0, size};
Point(7) = {300, 650, 0, size};  Point(8) = {150, 650, 0, size};  Point(9) = {150, 850, 0, size};
Point(10) = {0, 850, 0, size};   Point(11) = {400, 680, 0, size}; Point(12) = {300, 680, 0, size};
For i In {1:9}
  Line(i) = {i, i + 1};
EndFor
Line(10) = {10, 1};  Line(11) = {6, 11};  Line(12) = {11, 12};  Line(13) = {12, 7};
Curve Loop(1) = {1:10};            Plane Surface(1) = {1};
Curve Loop(2) = {11, 12, 13, -6};  Plane Surface(2) = {2};
Recombine Surface {1, 2};
Mesh.Algorithm = 8;  Mesh.RecombinationAlgorithm = 3;  Mesh.Smoothing = 10;  // near-square cells, and no triangles
Physical Surface("concrete") = {1};
Physical Surface("plate") = {2};
Physical Curve("base") = {1};
Physical Curve("symmetry") = {10};
Physical Curve("load") = {12};
