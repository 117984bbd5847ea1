(** The definitions of Kon and Kushimoto, "A Single Facility Location Problem with respect to
    Minisum Criterion II". This file and Theorems.v are all that a reader must compare with the
    paper. Coq checks the rest. *)

From Coq Require Export Reals List.
Export ListNotations.
Open Scope R_scope.

(** * The plane *)

Definition vector : Type := R * R.
Notation point := vector (only parsing).

(** Wherever a vector is expected, or inside ( )%V, the signs + - * act on vectors. *)
Declare Scope vector_scope.
Delimit Scope vector_scope with V.
Bind Scope vector_scope with vector.

Definition add (u v : vector) : vector := (fst u + fst v, snd u + snd v)%R.
Definition subtract (u v : vector) : vector := (fst u - fst v, snd u - snd v)%R.
Definition opposite (v : vector) : vector := (- fst v, - snd v)%R.
Definition scale (t : R) (v : vector) : vector := (t * fst v, t * snd v)%R.
Infix "+" := add : vector_scope.
Infix "-" := subtract : vector_scope.
Notation "- v" := (opposite v) : vector_scope.
Infix "*" := scale : vector_scope.

(** u × v is positive if v points to the left of u, and zero if the two are parallel. *)
Definition dot (u v : vector) : R := fst u * fst v + snd u * snd v.
Definition cross (u v : vector) : R := fst u * snd v - snd u * fst v.
Infix "·" := dot (at level 39, no associativity).
Infix "×" := cross (at level 39, no associativity).

(** The paper's d_2, [x, z] and C{u, v}. A set is written as the property of its members. *)
Definition euclidean (x z : point) : R := sqrt ((x - z) · (x - z)).
Definition segment (x z p : point) : Prop := exists t, 0 <= t <= 1 /\ p = (t * x + (1 - t) * z)%V.
Definition cone (u v d : vector) : Prop :=
  exists λ μ, 0 <= λ /\ 0 <= μ /\ d = (λ * u + μ * v)%V.

Definition least (S : R -> Prop) (c : R) : Prop := S c /\ forall other, S other -> c <= other.

(** Q holds for all sufficiently small positive numbers. *)
Definition for_small (Q : R -> Prop) : Prop := exists δ, 0 < δ /\ forall ε, 0 < ε < δ -> Q ε.

(** * Section 2: the distance *)

(** [route V y x c]: finitely many moves lead from y to x at the cost c. A move goes forwards
    along a member of V, which is the way made for one unit of cost. In the paper these are the
    unit vectors a_j, so that cost is length. If orientation j costs κ_j, they are a_j / κ_j. *)
Inductive route (V : list vector) (y : point) : point -> R -> Prop :=
| stay : route V y y 0
| move x c v t : route V y x c -> In v V -> 0 <= t -> route V y (x + t * v) (c + t).

(** The distance is the least cost of a route. *)
Definition is_distance (V : list vector) (d : point -> point -> R) : Prop :=
  forall x y, least (route V y x) (d x y).

(** A class is a record that Coq fills in from the context, as the paper's reader does after "we
    assume that A is given". *)
Class Metric := {
  directions : list vector;
  distance : point -> point -> R;
  distance_is_least_cost : is_distance directions distance;
}.

Definition direction `{Metric} (a : vector) : Prop := In a directions.

(** v is a corner of the polygon that V spans: some line h · x = 1 touches it at v alone. This
    fails just if v is so dear that the other directions replace it at no loss. *)
Definition corner (V : list vector) (v : vector) : Prop :=
  exists h, h · v = 1 /\ forall other, In other V -> other = v \/ h · other < 1.

(** All that the theorems ask of the directions. Every set of orientations meets it. *)
Class Admissible (V : list vector) : Prop := {
  has_opposites : forall v, In v V -> In (- v)%V V;
  has_two_orientations : exists u v, In u V /\ In v V /\ u × v <> 0;
  has_only_corners : forall v, In v V -> corner V v;
}.

Definition both_ways (V : list vector) : list vector := V ++ map opposite V.

(** Among the vectors of W, v comes next after u, anticlockwise: they are a_j and a_j+1. *)
Definition neighbours (W : vector -> Prop) (u v : vector) : Prop :=
  W u /\ W v /\ 0 < u × v /\ forall t, W t -> ~ (0 < u × t /\ 0 < t × v).

(** [x, z] is an A-oriented segment: it belongs to the paper's B. *)
Definition oriented `{Metric} (x z : point) : Prop :=
  exists a γ, direction a /\ z = (x + γ * a)%V.

(** ** Orientations given as angles *)

Fixpoint ascending (A : list R) : Prop :=
  match A with
  | α :: (β :: _) as rest => α < β /\ ascending rest
  | _ => True
  end.

(** A = {α_1, ..., α_m}, with m ≥ 2 and 0 ≤ α_1 < ... < α_m < π. *)
Definition orientations (A : list R) : Prop :=
  (2 <= length A)%nat /\ ascending A /\ forall α, In α A -> 0 <= α < PI.

(** α_j for every integer j, counted from 1 and continued by α_m+j = π + α_j. *)
Definition angle (A : list R) (j : Z) : R :=
  let m := Z.of_nat (length A) in
  nth (Z.to_nat ((j - 1) mod m)) A 0 + IZR ((j - 1) / m) * PI.

Definition unit_vector (α : R) : vector := (cos α, sin α).

(** a_1, ..., a_2m. *)
Definition unit_vectors (A : list R) : list vector :=
  map (fun j => unit_vector (angle A (Z.of_nat j))) (seq 1 (2 * length A)).

(** * Section 3: the problem *)

(** The pairs (w_i, y_i). Points may coincide. *)
Class Demand := {
  demand : list (R * point);
  some_demand : demand <> [];
  positive_weights : forall w y, In (w, y) demand -> 0 < w;
}.

(** Σ w_i f(y_i). *)
Fixpoint weighted_sum (f : point -> R) (pairs : list (R * point)) : R :=
  match pairs with
  | [] => 0
  | (w, y) :: rest => w * f y + weighted_sum f rest
  end.

Definition convex (f : point -> R) : Prop :=
  forall x z t, 0 <= t <= 1 -> f (t * x + (1 - t) * z)%V <= t * f x + (1 - t) * f z.

Section Problem.
  Context `{Metric} `{Demand}.

  Definition demand_point (y : point) : Prop := exists w, In (w, y) demand.

  Definition F (x : point) : R := weighted_sum (distance x) demand.

  (** x belongs to S*. *)
  Definition optimal (x : point) : Prop := forall z, F x <= F z.

  (** One of the lines L_ij passes through x along a. *)
  Definition line_through (x : point) (a : vector) : Prop :=
    direction a /\ exists y γ, demand_point y /\ y = (x + γ * a)%V.

  (** x belongs to I. *)
  Definition intersection_point (x : point) : Prop :=
    exists a b, line_through x a /\ line_through x b /\ a × b <> 0.

  Definition on_no_line (x : point) : Prop := forall a, ~ line_through x a.

  (** z belongs to S(x), the region characterized by a point x that is on no line. *)
  Definition region (x z : point) : Prop :=
    forall y u v, demand_point y -> neighbours direction u v ->
      cone u v (x - y) -> cone u v (z - y).

  (** The paper intersects all A-oriented convex polygons that hold the demand points. Each is an
      intersection of A-oriented half-planes c ≤ a × x, so we intersect those. *)
  Definition P (x : point) : Prop :=
    forall a c, direction a -> (forall y, demand_point y -> c <= a × y) -> c <= a × x.

  (** ** The Iterative Algorithm *)

  (** Condition (Q). *)
  Definition J (x : point) (a : vector) : Prop :=
    line_through x a /\ exists ε, 0 < ε /\ P (x + ε * a).

  (** s is the right differential coefficient ∂+F(x; a). *)
  Definition slope (x : point) (a : vector) (s : R) : Prop :=
    forall ε, 0 < ε -> for_small (fun t => Rabs ((F (x + t * a) - F x) / t - s) < ε).

  (** The slopes over J. Their least is the u of (3.2). *)
  Definition slope_over_J (x : point) (s : R) : Prop := exists a, J x a /\ slope x a s.

  (** Steps 3 and 4: u ≥ 0, or there is no u, since J is empty. *)
  Definition stops (x : point) : Prop := forall s, slope_over_J x s -> 0 <= s.

  (** The directions that Step 4 counts. *)
  Definition level (x : point) (a : vector) : Prop := J x a /\ slope x a 0.

  (** z is the a-oriented adjacent intersection point to x. *)
  Definition adjacent (x : point) (a : vector) (z : point) : Prop :=
    exists t, least (fun t => 0 < t /\ intersection_point (x + t * a)) t /\ z = (x + t * a)%V.

  (** Step 5, with any choice among the steepest directions. *)
  Definition step (x z : point) : Prop :=
    exists u a, least (slope_over_J x) u /\ u < 0 /\ J x a /\ slope x a u /\ adjacent x a z.

  (** The algorithm can begin with the points x(0), ..., x(r). *)
  Definition walk (x : nat -> point) (r : nat) : Prop :=
    demand_point (x 0%nat) /\ forall i, (i < r)%nat -> step (x i) (x (S i)).
End Problem.
