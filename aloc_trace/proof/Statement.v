From Coq Require Import QArith Reals List.
Import ListNotations.
Open Scope R_scope.

(** * Definitions *)

Definition point : Type := R * R.

(* A way to travel: moving by t times its vector, forwards or backwards, costs |t| * price. *)
Record way := Way { vector : point; price : R }.

(* [route ways a b c]: finitely many such moves lead from a to b, and together they cost c. *)
Inductive route (ways : list way) (a : point) : point -> R -> Prop :=
| stay : route ways a a 0
| move x y c dx dy p t :
    route ways a (x, y) c -> In (Way (dx, dy) p) ways ->
    route ways a (x + t * dx, y + t * dy) (c + Rabs t * p).

(* The distance from a to b is the least cost of a route. *)
Definition is_distance (ways : list way) (d : point -> point -> R) : Prop :=
  forall a b, route ways a b (d a b) /\ forall c, route ways a b c -> d a b <= c.

(* F, the weighted sum of the distances from the demand points. Q2R reads a fraction as a real. *)
Fixpoint total_cost (d : point -> point -> R) (demand : list (Q * Q * Q)) (p : point) : R :=
  match demand with
  | [] => 0
  | (x, y, weight) :: others => Q2R weight * d (Q2R x, Q2R y) p + total_cost d others p
  end.

Definition optimal (F : point -> R) (p : point) : Prop := forall q, F p <= F q.

(* The convex hull: the vertices, and whatever lies between two of its points. *)
Inductive hull (vertices : list point) : point -> Prop :=
| vertex p : In p vertices -> hull vertices p
| in_between x y x' y' t :
    hull vertices (x, y) -> hull vertices (x', y') -> 0 <= t <= 1 ->
    hull vertices (x + t * (x' - x), y + t * (y' - y)).

(* A way is given by an angle or a direction, with the cost of a unit of length along it; or by a
   vertex of the unit ball. *)
Definition at_angle (angle cost : R) := Way (cos angle, sin angle) cost.
Definition along (x y : Z) (cost : R) := Way (IZR x, IZR y) (cost * sqrt (IZR (x * x + y * y))).
Definition ball_vertex (x y : R) := Way (x, y) 1.
Definition degrees (angle : Q) : R := Q2R angle * PI / 180.
