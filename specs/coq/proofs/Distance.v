(** Section 2 of the paper, for any admissible directions.

    The one idea is duality. If g · v ≤ 1 for each direction v, no route from y to x costs less
    than g · (x - y). If x - y lies between neighbours u and v, the g with g · u = g · v = 1 is
    such a vector, and two moves meet its bound. So the distance is the greatest of finitely many
    linear functions, and the rest follows. *)

From Aloc Require Export Plane.

Definition in_dual_ball (V : list vector) (g : vector) : Prop := forall v, In v V -> g · v <= 1.

(** The solution of g · u = g · v = 1. *)
Definition gradient (u v : vector) : vector :=
  ((snd v - snd u) / (u × v), (fst u - fst v) / (u × v))%R.

Lemma gradient_on_cone u v λ μ : 0 < u × v -> gradient u v · (λ * u + μ * v) = λ + μ.
Proof. intros. unfold gradient. identity. Qed.

(** * Routes *)

Section Routes.
  Variable V : list vector.

  Lemma route_lower_bound g y x c : in_dual_ball V g -> route V y x c -> g · (x - y) <= c.
  Proof.
    intros dual. induction 1 as [| x c v t _ bound has_v forwards].
    - coordinates. lra.
    - specialize (dual v has_v). coordinates. nra.
  Qed.

  Lemma two_moves u v λ μ y x : In u V -> In v V -> 0 <= λ -> 0 <= μ ->
    (x - y = λ * u + μ * v)%V -> route V y x (λ + μ).
  Proof.
    intros ? ? ? ? difference.
    replace x with (y + (x - y))%V by identity. rewrite difference.
    replace (y + (λ * u + μ * v))%V with (y + λ * u + μ * v)%V by identity.
    replace (λ + μ) with (0 + λ + μ) by ring. auto using route.
  Qed.

  Lemma touching_line_is_dual h v :
    h · v = 1 -> (forall other, In other V -> other = v \/ (h · other) < 1) -> in_dual_ball V h.
  Proof. intros touches alone other has. destruct (alone other has) as [-> | ?]; lra. Qed.

  Context `{!Admissible V}.

  Lemma dual_at_corner v : In v V -> exists h, in_dual_ball V h /\ h · v = 1.
  Proof.
    intros has_v. destruct (has_only_corners v has_v) as (h & ? & ?).
    eauto using touching_line_is_dual.
  Qed.

  (** Write a direction as λu + μv. It is not between u and v, so μ ≤ 0, say. Were λ + μ > 1,
      then u would lie inside the polygon, and be no corner. *)
  Lemma gradient_is_dual u v : neighbours (fun t => In t V) u v -> in_dual_ball V (gradient u v).
  Proof.
    intros (has_u & has_v & turn & none_between) t has_t.
    assert (exists λ μ, t = (λ * u + μ * v)%V) as (λ & μ & ->).
    { exists ((t × v) / (u × v)), ((u × t) / (u × v)). identity. }
    rewrite gradient_on_cone by assumption.
    destruct (Rle_lt_dec μ 0); [| destruct (Rle_lt_dec λ 0)].
    - destruct (dual_at_corner u has_u) as (h & dual & touches).
      pose proof (dual _ has_t). pose proof (dual _ has_v).
      assert (h · (λ * u + μ * v) = λ * (h · u) + μ * (h · v)) by identity. nra.
    - destruct (dual_at_corner v has_v) as (h & dual & touches).
      pose proof (dual _ has_t). pose proof (dual _ has_u).
      assert (h · (λ * u + μ * v) = λ * (h · u) + μ * (h · v)) by identity. nra.
    - exfalso. apply (none_between _ has_t). coordinates. nra.
  Qed.

  Lemma least_cost_on_cone u v y x : neighbours (fun t => In t V) u v -> cone u v (x - y) ->
    least (route V y x) (gradient u v · (x - y)).
  Proof.
    intros next (λ & μ & ? & ? & difference). split.
    - destruct next as (? & ? & ? & _). rewrite difference, gradient_on_cone by assumption.
      now apply (two_moves u v).
    - intros c. now apply route_lower_bound, gradient_is_dual.
  Qed.

  Lemma cones_cover d : exists u v, neighbours (fun t => In t V) u v /\ cone u v d.
  Proof. apply some_cone; [exact has_opposites | now exists V | exact has_two_orientations]. Qed.

  (** To name the least cost as a function without an axiom of choice, we take the supremum of
      the set that has it as its only member. *)
  Lemma least_cost y x : {c | least (route V y x) c}.
  Proof.
    assert (attained : exists c, least (route V y x) c).
    { destruct (cones_cover (x - y)) as (u & v & ? & ?). eauto using least_cost_on_cone. }
    destruct (completeness (least (route V y x))) as (supremum & above & lowest).
    - destruct attained as (c & ? & ?). exists c. intros other [_ minimal]. auto.
    - assumption.
    - exists supremum. destruct attained as (c & is_least).
      replace supremum with c; [assumption |].
      apply Rle_antisym; [now apply above |]. apply lowest. intros other [_ minimal].
      apply minimal, is_least.
  Qed.

  Definition least_cost_metric : Metric := {|
    directions := V;
    distance x y := proj1_sig (least_cost y x);
    distance_is_least_cost x y := proj2_sig (least_cost y x);
  |}.
End Routes.

(** * The distance *)

Section Distance.
  Context `{Metric} `{!Admissible directions}.

  Lemma finite_directions : finite direction.
  Proof. now exists directions. Qed.

  Lemma opposite_direction a : direction a -> direction (- a).
  Proof. apply has_opposites. Qed.

  Lemma direction_nonzero a : direction a -> 0 < a · a.
  Proof.
    intros has_a. destruct (has_only_corners a has_a) as (h & touches & _).
    apply (dot_self_positive a (- snd h, fst h)%R). coordinates. lra.
  Qed.

  Lemma opposite_dual g : in_dual_ball directions g -> in_dual_ball directions (- g).
  Proof. intros dual v has_v. specialize (dual _ (has_opposites v has_v)). coordinates. lra. Qed.

  Lemma distance_lower_bound g x y : in_dual_ball directions g -> g · (x - y) <= distance x y.
  Proof. intros dual. apply (route_lower_bound _ _ _ _ _ dual), distance_is_least_cost. Qed.

  Theorem distance_on_cone u v x y : neighbours direction u v -> cone u v (x - y) ->
    distance x y = gradient u v · (x - y).
  Proof.
    intros. apply (least_unique (route directions y x)).
    - apply distance_is_least_cost.
    - now apply least_cost_on_cone.
  Qed.

  Theorem distance_between_neighbours u v λ μ y : neighbours direction u v -> 0 <= λ -> 0 <= μ ->
    distance (y + λ * u + μ * v) y = λ + μ.
  Proof.
    intros next ? ?.
    assert (difference : (y + λ * u + μ * v - y = λ * u + μ * v)%V) by identity.
    rewrite (distance_on_cone u v), difference; [| assumption | now exists λ, μ].
    apply gradient_on_cone, next.
  Qed.

  Theorem two_moves_suffice x y : exists u v λ μ,
    direction u /\ direction v /\ 0 <= λ /\ 0 <= μ /\
    x = (y + λ * u + μ * v)%V /\ distance x y = λ + μ.
  Proof.
    destruct (cones_cover directions (x - y)) as (u & v & next & inside).
    rewrite (distance_on_cone u v) by assumption.
    destruct next as (? & ? & ? & _), inside as (λ & μ & ? & ? & difference).
    exists u, v, λ, μ. repeat split; try assumption.
    - replace x with (y + (x - y))%V by identity. rewrite difference. identity.
    - rewrite difference. now apply gradient_on_cone.
  Qed.

  (** One bound is exact at x, and at every z on the same sides of the lines through y. *)
  Lemma distance_gradient x y : exists g, in_dual_ball directions g /\
    distance x y = g · (x - y) /\
    forall z, keeps_sides direction (x - y) (z - y) -> distance z y = g · (z - y).
  Proof.
    destruct (cones_cover directions (x - y)) as (u & v & next & inside).
    exists (gradient u v). split; [now apply gradient_is_dual |].
    split; [now apply distance_on_cone |].
    intros z keeps. apply distance_on_cone; [assumption |].
    now apply (cone_keeps_sides direction opposite_direction u v (x - y)).
  Qed.

  Theorem distance_convex y : convex (fun x => distance x y).
  Proof.
    intros x z t between.
    destruct (distance_gradient (t * x + (1 - t) * z) y) as (g & dual & -> & _).
    pose proof (distance_lower_bound g x y dual). pose proof (distance_lower_bound g z y dual).
    replace (g · _) with (t * (g · (x - y)) + (1 - t) * (g · (z - y))) by identity. nra.
  Qed.

  (** ** It is a metric *)

  Lemma distance_nonnegative x y : 0 <= distance x y.
  Proof. destruct (two_moves_suffice x y) as (u & v & λ & μ & facts). lra. Qed.

  Lemma distance_zero x y : distance x y = 0 <-> x = y.
  Proof.
    split.
    - destruct (two_moves_suffice x y) as (u & v & λ & μ & _ & _ & ? & ? & -> & ->). intros.
      replace λ with 0 by lra. replace μ with 0 by lra. identity.
    - intros ->. destruct (distance_gradient y y) as (g & _ & -> & _). identity.
  Qed.

  Lemma distance_symmetric x y : distance x y = distance y x.
  Proof.
    enough (forall x y, distance x y <= distance y x) by now apply Rle_antisym.
    clear x y. intros x y. destruct (distance_gradient x y) as (g & dual & -> & _).
    pose proof (distance_lower_bound _ y x (opposite_dual g dual)). coordinates. lra.
  Qed.

  Lemma distance_triangle x y z : distance x z <= distance x y + distance y z.
  Proof.
    destruct (distance_gradient x z) as (g & dual & -> & _).
    pose proof (distance_lower_bound g x y dual). pose proof (distance_lower_bound g y z dual).
    coordinates. lra.
  Qed.

  Lemma distance_along a t y : direction a -> 0 <= t -> distance (y + t * a) y = t.
  Proof.
    intros has_a forwards. apply Rle_antisym.
    - apply distance_is_least_cost. rewrite <- (Rplus_0_l t) at 2. auto using route.
    - destruct (dual_at_corner directions a has_a) as (h & dual & touches).
      pose proof (distance_lower_bound h (y + t * a) y dual) as bound.
      replace (h · _) with (t * (h · a)) in bound by identity. nra.
  Qed.

  (** ** Each direction is a crease

      Theorems 3 and 4 rest on this. In the paper's case, n is the normal to a. *)

  (** A route that leaves the line along a corner must pay more than that corner's bound. *)
  Lemma detour_costs_more a h x y :
    h · a = 1 -> (forall v, direction v -> v = a \/ (h · v) < 1) ->
    a × (x - y) <> 0 -> h · (x - y) < distance x y.
  Proof.
    intros touches alone.
    assert (move : forall v t, direction v -> 0 <= t ->
              t * (h · v) < t \/ (t * (h · v) = t /\ t * (a × v) = 0)).
    { intros v t has_v [forwards | <-]; [| lra].
      destruct (alone v has_v) as [-> | ?]; [right | left; nra].
      rewrite touches. split; identity. }
    destruct (two_moves_suffice x y) as (u & v & λ & μ & has_u & has_v & ? & ? & -> & ->).
    pose proof (move u λ has_u). pose proof (move v μ has_v). coordinates. lra.
  Qed.

  (** One vector n leads away from every point y that is on the right of the line through x
      along a: each gradient of the distance at x rises along it. *)
  Lemma crease a : direction a -> exists n, forall g x y,
    in_dual_ball directions g -> distance x y = g · (x - y) -> 0 < a × (x - y) -> 0 < g · n.
  Proof.
    intros has_a. destruct (has_only_corners a has_a) as (h & touches & alone).
    set (n := (- snd h, fst h)%R : vector). exists n. intros g x y dual exact_at_x beside.
    assert (above : h · (x - y) < distance x y).
    { apply (detour_costs_more a); auto. lra. }
    assert (below : h · (y - x) < distance y x).
    { apply (detour_costs_more a); auto. coordinates. lra. }
    rewrite distance_symmetric in below.
    replace (h · (y - x)) with (- (h · (x - y))) in below by identity.
    assert (unit_bound : -1 <= g · a <= 1).
    { pose proof (dual a has_a). pose proof (dual _ (has_opposites a has_a)). coordinates. lra. }
    assert (parts : (h · a) * (g · (x - y)) = (h · (x - y)) * (g · a) + (a × (x - y)) * (g · n))
      by (unfold n; identity).
    rewrite touches, <- exact_at_x in parts.
    assert ((h · (x - y)) * (g · a) < distance x y) by (destruct (Rle_dec 0 (h · (x - y))); nra).
    nra.
  Qed.
End Distance.
