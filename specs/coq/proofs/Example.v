(** Section 4 of the paper, worked from the definitions. Its walk is a walk in our sense, which
    is a check on those definitions. The points of the walk are whole, so slopes can be computed
    with integers. *)

From Aloc Require Export Angles Walk.

Definition octilinear : list R := [0; PI / 4; PI / 2; 3 * PI / 4].

Lemma octilinear_orientations : orientations octilinear.
Proof.
  pose proof PI_RGT_0. split; [cbn; lia |]. split; [cbn; lra |]. cbn. intros. lra.
Qed.

Lemma root_two : sqrt 2 * sqrt 2 = 2 /\ 1.41421 < sqrt 2 < 1.41422.
Proof. pose proof (sqrt_pos 2). pose proof (sqrt_sqrt 2 ltac:(lra)). nra. Qed.

Definition whole (p : Z * Z) : vector := (IZR (fst p), IZR (snd p)).

(** The eight directions, each as a positive multiple of a whole vector. *)
Definition compass : list (R * (Z * Z)) :=
  let half := sqrt 2 / 2 in
  [(1, (1, 0)%Z); (half, (1, 1)%Z); (1, (0, 1)%Z); (half, (-1, 1)%Z);
   (1, (-1, 0)%Z); (half, (-1, -1)%Z); (1, (0, -1)%Z); (half, (1, -1)%Z)].

Lemma octilinear_directions :
  unit_vectors octilinear = map (fun '(k, e) => (k * whole e)%V) compass.
Proof.
  assert (half : 1 / sqrt 2 = sqrt 2 / 2) by (pose proof root_two; field_simplify_eq; lra).
  unfold unit_vectors, angle, whole. simpl.
  rewrite !Rmult_0_l, !Rplus_0_r, !Rmult_1_l, !unit_vector_opposite. unfold unit_vector.
  replace (3 * PI / 4) with (3 * (PI / 4)) by field.
  rewrite cos_0, sin_0, cos_PI4, sin_PI4, cos_PI2, sin_PI2, cos_3PI4, sin_3PI4.
  repeat apply (f_equal2 cons); try reflexivity; apply injective_projections; coordinates; lra.
Qed.

#[local] Instance admissible : Admissible (unit_vectors octilinear) :=
  unit_vectors_admissible _ octilinear_orientations.
#[local] Instance octilinear_metric : Metric := least_cost_metric (unit_vectors octilinear).
#[local] Instance admissible_directions : Admissible directions := admissible.

Lemma direction_on_compass a :
  direction a <-> exists k e, In (k, e) compass /\ a = (k * whole e)%V.
Proof.
  change (direction a) with (In a (unit_vectors octilinear)).
  rewrite octilinear_directions, in_map_iff. split.
  - intros ([k e] & <- & ?). eauto.
  - intros (k & e & ? & ->). now exists (k, e).
Qed.

Lemma compass_positive k e : In (k, e) compass -> 0 < k.
Proof. pose proof root_two. intros listed. each_member listed; lra. Qed.

(** * The distance, as a sum of absolute values *)

(** The weights of the axes and of the diagonals that make each direction one unit long. *)
Definition mix (straight diagonal : R) : R :=
  (sqrt 2 - 1) * straight + (1 - sqrt 2 / 2) * diagonal.

Definition length_of (d : vector) : R :=
  mix (Rabs (fst d) + Rabs (snd d)) (Rabs (fst d + snd d) + Rabs (fst d - snd d)).

Lemma length_of_move d t a : 0 <= t -> length_of (d + t * a) <= length_of d + t * length_of a.
Proof.
  intros forwards. pose proof (fun sum p q => abs_after_move sum p t q forwards) as triangle.
  set (z := (d + t * a)%V).
  pose proof (triangle (fst z) (fst d) (fst a) eq_refl).
  pose proof (triangle (snd z) (snd d) (snd a) eq_refl).
  pose proof (triangle (fst z + snd z) (fst d + snd d) (fst a + snd a) ltac:(cbn; ring)).
  pose proof (triangle (fst z - snd z) (fst d - snd d) (fst a - snd a) ltac:(cbn; ring)).
  destruct root_two as [_ ?]. unfold length_of, mix. nra.
Qed.

Lemma length_of_direction a : direction a -> length_of a = 1.
Proof.
  intros (k & e & listed & ->)%direction_on_compass. pose proof root_two.
  each_member listed; unfold length_of, mix, whole; coordinates;
    drop_absolute_values; nra.
Qed.

(** No gradient exceeds the formula, and no move lengthens it by more than the move costs. *)
Lemma octilinear_distance x y : distance x y = length_of (x - y).
Proof.
  apply Rle_antisym.
  - destruct (distance_gradient x y) as (g & dual & -> & _).
    apply Forall_forall in dual. cbn [directions octilinear_metric least_cost_metric] in dual.
    rewrite octilinear_directions in dual. cbn [map compass] in dual.
    rewrite !Forall_cons_iff in dual. generalize (x - y)%V. intros [dx dy].
    destruct g as [p q]. unfold length_of, mix, whole in *. coordinates.
    destruct root_two as [square ?].
    assert (-1 <= p <= 1 /\ -1 <= q <= 1) by lra.
    assert (- sqrt 2 <= p + q <= sqrt 2 /\ - sqrt 2 <= p - q <= sqrt 2) by (repeat split; nra).
    clear dual square. split_Rabs; try lra; nra.
  - induction (proj1 (distance_is_least_cost x y)) as [| z c a t _ so_far has_a forwards].
    + unfold length_of, mix. coordinates. split_Rabs; lra.
    + pose proof (length_of_move (z - y) t a forwards) as bound.
      rewrite (length_of_direction a has_a) in bound.
      replace (z + t * a - y)%V with (z - y + t * a)%V by identity. lra.
Qed.

(** * The five points *)

Definition sites : list (Z * Z) := [(63, 97); (102, 7); (10, 90); (197, 57); (73, 20)]%Z.

#[local, refine] Instance five_points : Demand :=
  {| demand := map (fun y => (1, whole y)) sites |}.
Proof.
  - discriminate.
  - intros w y (site & [= <- _] & _)%in_map_iff. lra.
Defined.

Lemma demand_on_sites y : demand_point y <-> exists site, In site sites /\ y = whole site.
Proof.
  split.
  - intros [w (site & [= _ <-] & ?)%in_map_iff]. eauto.
  - intros (site & ? & ->). exists 1. apply in_map_iff. eauto.
Qed.

(** * Slopes at whole points *)

(** The slope of |c + t e| at t = 0. *)
Definition rate (c e : Z) : Z := if (c =? 0)%Z then Z.abs e else (Z.sgn c * e)%Z.

Lemma abs_is_linear c e (f : R -> R) : (forall t, f t = IZR c + t * IZR e) ->
  for_small (fun t => Rabs (f t) = Rabs (f 0) + t * IZR (rate c e)).
Proof.
  intros linear. unfold rate. destruct c as [| c | c]; cbn [Z.eqb Z.sgn].
  - apply small_always. intros t ?.
    rewrite !linear, Rmult_0_l, !Rplus_0_l, Rabs_R0, Rabs_mult, abs_IZR, (Rabs_pos_eq t); lra.
  - assert (positive : 0 < IZR (Z.pos c)) by now apply IZR_lt.
    apply (small_weaken _ _ (small_keeps_positive _ (IZR e) positive)). intros t _ ?.
    rewrite !linear, mult_IZR, !Rabs_pos_eq; lra.
  - assert (positive : 0 < - IZR (Z.neg c)) by now apply Ropp_0_gt_lt_contravar, IZR_lt.
    apply (small_weaken _ _ (small_keeps_positive _ (- IZR e) positive)). intros t _ ?.
    rewrite !linear, mult_IZR, !Rabs_left; lra.
Qed.

Definition distance_slope (x e y : Z * Z) : R :=
  let dx := (fst x - fst y)%Z in
  let dy := (snd x - snd y)%Z in
  mix (IZR (rate dx (fst e)) + IZR (rate dy (snd e)))
      (IZR (rate (dx + dy) (fst e + snd e)) + IZR (rate (dx - dy) (fst e - snd e))).

Lemma distance_is_linear x e y : for_small (fun t =>
  distance (whole x + t * whole e) (whole y) =
  distance (whole x) (whole y) + t * distance_slope x e y).
Proof.
  set (d t := (whole x + t * whole e - whole y)%V).
  pose (dx := (fst x - fst y)%Z). pose (dy := (snd x - snd y)%Z).
  refine (small_weaken _ _ (small_and _ _
    (small_and _ _ (abs_is_linear dx (fst e) (fun t => fst (d t)) _)
                   (abs_is_linear dy (snd e) (fun t => snd (d t)) _))
    (small_and _ _ (abs_is_linear (dx + dy) (fst e + snd e) (fun t => fst (d t) + snd (d t)) _)
                   (abs_is_linear (dx - dy) (fst e - snd e) (fun t => fst (d t) - snd (d t)) _)))
    _).
  1-4: intros; unfold d, dx, dy, whole; rewrite ?plus_IZR, !minus_IZR; identity.
  intros t _ [[across up] [sum difference]]. rewrite !octilinear_distance. fold (d t).
  replace (whole x - whole y)%V with (d 0) by (unfold d; identity).
  unfold length_of. rewrite across, up, sum, difference. unfold distance_slope, mix, dx, dy. ring.
Qed.

Definition whole_slope (x e : Z * Z) : R := fold_right Rplus 0 (map (distance_slope x e) sites).

Lemma slope_on_compass x k e : 0 < k -> slope (whole x) (k * whole e) (k * whole_slope x e).
Proof.
  intros positive. apply slope_of_linear.
  assert (linear : for_small (fun t =>
            F (whole x + t * whole e) = F (whole x) + t * whole_slope x e)).
  { unfold F, whole_slope. cbn [demand five_points].
    induction sites as [| y rest for_rest]; cbn [map weighted_sum fold_right].
    - apply small_always. intros. ring.
    - apply (small_weaken _ _ (small_and _ _ for_rest (distance_is_linear x e y))).
      intros t _ [-> ->]. ring. }
  apply (small_weaken _ _ (small_scaled k _ positive linear)). intros t _ scaled.
  rewrite <- Rmult_assoc, <- scaled. f_equal. identity.
Qed.

Lemma slopes_at_least x bound :
  (forall k e, In (k, e) compass -> bound <= k * whole_slope x e) ->
  forall s, slope_over_J (whole x) s -> bound <= s.
Proof.
  intros each s (a & [[(k & e & listed & ->)%direction_on_compass _] _] & has_slope).
  rewrite (slope_unique _ _ _ _ has_slope (slope_on_compass x k e (compass_positive k e listed))).
  auto.
Qed.

(** * Steps between whole points *)

Definition side (e x y : Z * Z) : Z := (fst e * (snd x - snd y) - snd e * (fst x - fst y))%Z.

Lemma side_is_cross k e x y : (k * whole e) × (whole x - whole y) = k * IZR (side e x y).
Proof. unfold side, whole. rewrite minus_IZR, !mult_IZR, !minus_IZR. identity. Qed.

(** Three tests on the lines: x is in P, x is on one along e, and none runs between x and z. *)
Definition in_P (x : Z * Z) : bool :=
  forallb (fun '(_, e) => existsb (fun y => 0 <=? side e x y)%Z sites) compass.
Definition on_line (x e : Z * Z) : bool := existsb (fun y => side e x y =? 0)%Z sites.
Definition none_between (x z : Z * Z) : bool :=
  forallb (fun '(_, e) => forallb (fun y => 0 <=? side e x y * side e z y)%Z sites) compass.

Lemma in_P_sound x : in_P x = true -> P (whole x).
Proof.
  unfold in_P. rewrite forallb_forall, P_by_sides.
  intros each a (k & e & listed & ->)%direction_on_compass.
  apply each in listed as found. apply existsb_exists in found as (y & ? & ?%Z.leb_le%IZR_le).
  exists (whole y). split; [apply demand_on_sites; eauto |].
  rewrite side_is_cross. apply compass_positive in listed. nra.
Qed.

Lemma on_line_sound x k e :
  In (k, e) compass -> on_line x e = true -> line_through (whole x) (k * whole e).
Proof.
  intros ? (y & ? & on%Z.eqb_eq)%existsb_exists. apply line_through_by_side.
  split; [apply direction_on_compass; eauto |].
  exists (whole y). split; [apply demand_on_sites; eauto |]. rewrite side_is_cross, on. ring.
Qed.

Lemma none_between_sound x z a t :
  none_between x z = true -> whole z = (whole x + t * a)%V -> clear_up_to (whole x) a t.
Proof.
  unfold none_between. rewrite forallb_forall.
  intros each reached earlier ? (b & (has_b & y & has_y & on)%line_through_by_side & across).
  apply direction_on_compass in has_b as (k & e & listed & is_b).
  apply demand_on_sites in has_y as (site & has_site & ->).
  specialize (each _ listed). cbv beta iota in each. rewrite forallb_forall in each.
  apply each, Z.leb_le, IZR_le in has_site. rewrite mult_IZR in has_site.
  assert (same_side : 0 <= (b × (whole x - whole site)) * (b × (whole z - whole site))).
  { rewrite is_b, !side_is_cross. nra. }
  rewrite reached, cross_along in same_side. rewrite cross_along in on.
  replace (b × (whole x - whole site)) with (- earlier * (b × a)) in same_side by lra.
  assert (0 < earlier * (t - earlier)) by nra. pose proof (Rsqr_pos_lt _ across).
  unfold Rsqr in *. nra.
Qed.

(** The step from x to z goes t units along the axis e, and ends on a line along [across]. *)
Lemma whole_step x z e t k across :
  In (1, e) compass -> In (k, across) compass -> whole across × whole e <> 0 ->
  0 < t -> whole z = (whole x + t * (1 * whole e))%V ->
  (on_line x e && on_line z across && in_P z && none_between x z)%bool = true ->
  whole_slope x e < 0 ->
  (forall k other, In (k, other) compass -> 1 * whole_slope x e <= k * whole_slope x other) ->
  step (whole x) (whole z).
Proof.
  rewrite !Bool.andb_true_iff. intros has_e has_across ? ? reached [[[? ?] ?] ?] ? steepest.
  pose proof (slope_on_compass x 1 e Rlt_0_1) as has_slope.
  assert (in_J : J (whole x) (1 * whole e)).
  { split; [now apply on_line_sound |]. exists t. rewrite <- reached. auto using in_P_sound. }
  exists (1 * whole_slope x e), (1 * whole e)%V.
  split; [split; [now exists (1 * whole e)%V | now apply slopes_at_least] |].
  repeat (split; [assumption || lra |]).
  apply adjacent_is_first_crossing; [apply in_J |]. exists t.
  repeat split; [assumption | | now apply (none_between_sound x z) | assumption].
  exists (k * whole across)%V. rewrite <- reached. split; [now apply on_line_sound |].
  replace (_ × _) with (k * (whole across × whole e)) by identity.
  apply compass_positive in has_across. nra.
Qed.

(** * The walk *)

Ltac compute_slopes :=
  pose proof root_two as [? ?]; unfold whole_slope, distance_slope, mix, rate; simpl; nra.

(** Meets the conditions of whole_step, in their order, by calculation. *)
Ltac take_step x z e t across :=
  eapply (whole_step x z e t _ across);
  [ cbn; tauto | cbn; eauto 9 | unfold whole; coordinates; lra | lra | unfold whole; identity
  | reflexivity | compute_slopes
  | let listed := fresh in intros ? ? listed; each_member listed;
    compute_slopes ].

Definition path (r : nat) : point :=
  nth r [(63, 97); (63, 90); (63, 57); (73, 57); (73, 36)] (0, 0).

Lemma path_is_walk : walk path 4.
Proof.
  split; [exists 1; now left |]. intros [| [| [| [| i]]]] range; [.. | lia].
  - take_step (63, 97)%Z (63, 90)%Z (0, -1)%Z 7 (1, 0)%Z.
  - take_step (63, 90)%Z (63, 57)%Z (0, -1)%Z 33 (1, 0)%Z.
  - take_step (63, 57)%Z (73, 57)%Z (1, 0)%Z 10 (0, 1)%Z.
  - take_step (73, 57)%Z (73, 36)%Z (0, -1)%Z 21 (-1, 1)%Z.
Qed.

Lemma last_slopes_rise s : slope_over_J (73, 36) s -> 1 / 10 <= s.
Proof.
  apply (slopes_at_least (73, 36)%Z). intros k e listed.
  each_member listed; compute_slopes.
Qed.

Lemma path_stops : stops (path 4).
Proof. intros s ?%last_slopes_rise. lra. Qed.

Lemma only_optimum z : optimal z <-> z = (73, 36).
Proof.
  destruct (walk_invariant path 4 path_is_walk 4%nat) as [at_intersection in_P]; [lia |].
  apply (no_level_direction _ at_intersection in_P path_stops).
  intros a is_level. pose proof (last_slopes_rise 0 (ex_intro _ a is_level)). lra.
Qed.

Lemma optimal_value : F (73, 36) = 179 + 114 * sqrt 2.
Proof.
  unfold F. cbn [demand five_points sites map weighted_sum]. rewrite !octilinear_distance.
  unfold length_of, mix, whole. coordinates.
  drop_absolute_values. lra.
Qed.
