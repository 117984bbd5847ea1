(** The results of Kon and Kushimoto, in the order of their paper, and in the terms of
    Definitions.v. Each proof here only points into the folder proofs/. *)

From Aloc Require Import Definitions.
From Aloc Require Distance Angles Cells Optimum Stop Walk Example Hypotheses.

(** * The hypotheses can be met *)

(** Every set of orientations is admissible, ... *)
Theorem orientations_are_admissible A : orientations A -> Admissible (unit_vectors A).
Proof. exact (Angles.unit_vectors_admissible A). Qed.

(** ... and for admissible directions a cheapest route always exists. So they have a Metric. *)
Theorem distance_exists V : Admissible V -> exists d, is_distance V d.
Proof. intros ?. eexists. exact (@distance_is_least_cost (Distance.least_cost_metric V)). Qed.

(** Costs can be admissible too: here a diagonal costs 1.25. *)
Theorem costs_can_be_admissible : Admissible (both_ways
  [unit_vector 0; / 1.25 * unit_vector (PI / 4);
   unit_vector (PI / 2); / 1.25 * unit_vector (3 * (PI / 4))]%V).
Proof. exact Hypotheses.dear_diagonals_admissible. Qed.

(** * Section 2, for orientations given as angles *)

Section Angles.
  Variable A : list R.
  Hypothesis valid : orientations A.
  Context `{Metric}.
  Hypothesis along_A : directions = unit_vectors A.

  (** The least cost of a route is the d_A of Definition 1. (The second part holds whether or not
      [x, z] is A-oriented.) *)
  Theorem definition_1 x z :
    (oriented x z -> distance x z = euclidean x z) /\
    least (fun c => exists bend, oriented x bend /\ oriented bend z /\
                      c = euclidean x bend + euclidean bend z)
          (distance x z).
  Proof.
    split.
    - now apply (Angles.distance_when_oriented A).
    - now apply (Angles.distance_by_one_bend A).
  Qed.

  (** Formula (2.1). *)
  Theorem lemma_1 j x y :
    let α := angle A j in
    let β := angle A (j + 1) in
    cone (unit_vector α) (unit_vector β) (x - y) ->
    distance x y =
      ((fst x - fst y) * (sin β - sin α) + (snd x - snd y) * (cos α - cos β)) / sin (β - α).
  Proof. now apply Angles.distance_by_angles. Qed.
End Angles.

(** * Section 2, for any admissible directions *)

Section AnyDirections.
  Context `{Metric} `{!Admissible directions}.

  Theorem distance_is_a_metric x y z :
    (distance x y = 0 <-> x = y) /\ distance x y = distance y x /\
    distance x z <= distance x y + distance y z.
  Proof.
    auto using Distance.distance_zero, Distance.distance_symmetric, Distance.distance_triangle.
  Qed.

  (** Two moves make a cheapest route. *)
  Theorem theorem_1 x y : exists u v λ μ,
    direction u /\ direction v /\ 0 <= λ /\ 0 <= μ /\
    x = (y + λ * u + μ * v)%V /\ distance x y = λ + μ.
  Proof. apply Distance.two_moves_suffice. Qed.

  (** Between neighbours u and v, the distance is the linear function that is 1 at both. *)
  Theorem lemma_1_with_costs u v λ μ y : neighbours direction u v -> 0 <= λ -> 0 <= μ ->
    distance (y + λ * u + μ * v) y = λ + μ.
  Proof. apply Distance.distance_between_neighbours. Qed.

  Theorem lemma_2 y : convex (fun x => distance x y).
  Proof. apply Distance.distance_convex. Qed.

  (** * Section 3: the optimal set *)

  Context `{Demand}.

  Theorem F_is_convex : convex F.
  Proof. exact Cells.F_convex. Qed.

  Theorem theorem_2 : exists x, optimal x /\ intersection_point x.
  Proof. exact Optimum.optimal_intersection_point. Qed.

  (** If one interior point of a region is optimal, S* is that region exactly. So S* misses the
      interior of every other region, adjacent or not, which is the paper's Theorem 3. *)
  Theorem theorem_3 x : on_no_line x -> optimal x -> forall z, optimal z <-> region x z.
  Proof. apply Optimum.optimal_region. Qed.

  Theorem theorem_4 x : optimal x -> P x.
  Proof. apply Optimum.optimal_in_P. Qed.

  (** * Section 3: the stop *)

  Theorem slope_exists x a : exists s, slope x a s /\ forall other, slope x a other -> other = s.
  Proof. destruct (Cells.slope_exists x a) as [s ?]. eauto using Cells.slope_unique. Qed.

  (** u ≥ 0 over J proves optimality, on the boundary of P as well as inside. *)
  Theorem stop_is_optimal x : intersection_point x -> P x -> stops x -> optimal x.
  Proof. apply Stop.stop_is_optimal. Qed.

  (** If u > 0, there is no other optimal point. *)
  Theorem step_3 x : intersection_point x -> P x -> stops x ->
    (forall a, ~ level x a) ->
    forall z, optimal z <-> z = x.
  Proof. apply Stop.no_level_direction. Qed.

  (** The paper says that the segment or the region is optimal. These add that nothing else is. *)
  Theorem step_4_segment x : intersection_point x -> P x -> stops x ->
    forall a, level x a -> (forall b, level x b -> b = a) ->
    exists far_end, adjacent x a far_end /\ forall z, optimal z <-> segment x far_end z.
  Proof. apply Stop.one_level_direction. Qed.

  Theorem step_4_region x : intersection_point x -> P x -> stops x ->
    forall a b, level x a -> level x b -> a <> b ->
    for_small (fun ε => let inside := (x + ε * (a + b))%V in
      on_no_line inside /\ forall z, optimal z <-> region inside z).
  Proof. apply Stop.two_level_directions. Qed.

  (** * Section 3: the walk *)

  (** If u < 0, and only then, a steepest direction and its adjacent point exist. *)
  Theorem step_5_is_possible x : (exists z, step x z) <-> ~ stops x.
  Proof. apply Walk.step_unless_stopped. Qed.

  Theorem step_5_descends x z : P x -> step x z -> intersection_point z /\ P z /\ F z < F x.
  Proof. apply Walk.step_descends. Qed.

  (** However the next point is chosen, there are fewer steps than intersection points, as long
      as F falls. *)
  Theorem every_descent_ends (x : nat -> point) r all :
    (forall z, intersection_point z -> In z all) ->
    (forall i, (i <= r)%nat -> intersection_point (x i)) ->
    (forall i, (i < r)%nat -> F (x (S i)) < F (x i)) ->
    (r < length all)%nat.
  Proof. apply Walk.descent_is_short. Qed.

  (** The paper's O(n²), as (n · 2m)², from any start and for any way of breaking ties. *)
  Theorem walk_ends x r : walk x r -> (r < (length demand * length directions) ^ 2)%nat.
  Proof. apply Walk.walk_is_short. Qed.

  (** From every demand point the algorithm runs to a stop, and wherever it stops is optimal. *)
  Theorem algorithm_is_correct :
    (forall y, demand_point y -> exists x r, x 0%nat = y /\ walk x r /\ stops (x r)) /\
    (forall x r, walk x r -> stops (x r) -> optimal (x r)).
  Proof. exact (conj Walk.some_walk_stops Walk.stopped_walk_is_optimal). Qed.
End AnyDirections.

(** * Section 4: the numerical example *)

(** The paper's walk is a walk, and it stops at the only optimal point, where F = 340.22... *)
Theorem numerical_example :
  let A := [0; PI / 4; PI / 2; 3 * PI / 4] in
  let x r := nth r [(63, 97); (63, 90); (63, 57); (73, 57); (73, 36)] (0, 0) in
  orientations A /\ exists (M : Metric) (D : Demand),
    directions = unit_vectors A /\
    demand = [(1, (63, 97)); (1, (102, 7)); (1, (10, 90)); (1, (197, 57)); (1, (73, 20))] /\
    walk x 4 /\ stops (73, 36) /\
    (forall z, optimal z <-> z = (73, 36)) /\
    F (73, 36) = 179 + 114 * sqrt 2.
Proof.
  split; [exact Example.octilinear_orientations |].
  exists Example.octilinear_metric, Example.five_points. do 2 (split; [reflexivity |]).
  exact (conj Example.path_is_walk
          (conj Example.path_stops (conj Example.only_optimum Example.optimal_value))).
Qed.

(** * Two hypotheses that cannot be dropped *)

(** The paper says that u ≥ 0 proves optimality "by the convexity" of F. Convexity is not enough:
    here u = 0 at a point of P that is not optimal. It is no intersection point. *)
Theorem stop_needs_an_intersection_point : exists (M : Metric) (D : Demand),
  Admissible directions /\ directions = both_ways [(1, 0); (0, 1)] /\
  demand = [(1, (0, 0)); (1, (0, 1)); (2, (2, 1))] /\
  P (1, 0) /\ least (slope_over_J (1, 0)) 0 /\ ~ optimal (1, 0).
Proof. exact Hypotheses.stop_off_intersection. Qed.

(** With costs, Theorem 4 fails if a direction is no corner, like this diagonal at the cost √2. *)
Theorem theorem_4_needs_corners : exists (M : Metric) (D : Demand),
  directions = both_ways [(1, 0); (1 / 2, 1 / 2); (0, 1)] /\
  demand = [(1, (0, 0)); (1, (1, 1))] /\
  optimal (1, 0) /\ ~ P (1, 0).
Proof. exact Hypotheses.optimum_outside_P. Qed.

(** * What all this assumes

    Coq prints the axioms behind every theorem above. They are those of its own real numbers and
    of classical logic. *)

Definition all_theorems := (
  orientations_are_admissible, distance_exists, costs_can_be_admissible,
  @definition_1, @lemma_1, @distance_is_a_metric, @theorem_1, @lemma_1_with_costs, @lemma_2,
  @F_is_convex, @theorem_2, @theorem_3, @theorem_4,
  @slope_exists, @stop_is_optimal, @step_3, @step_4_segment, @step_4_region,
  @step_5_is_possible, @step_5_descends, @every_descent_ends, @walk_ends, @algorithm_is_correct,
  numerical_example, stop_needs_an_intersection_point, theorem_4_needs_corners).

Print Assumptions all_theorems.
