(** How far the hypotheses reach: costs that are admissible, and two cases that show a hypothesis
    to be needed. *)

From Aloc Require Export Angles Cells.

(** * Costs *)

Lemma in_both_ways V v : In v (both_ways V) <-> In v V \/ In (- v)%V V.
Proof.
  assert (twice : forall u, (- - u)%V = u) by (intros; identity).
  unfold both_ways. rewrite in_app_iff, in_map_iff. split; (intros [? | back]; [now left | right]).
  - destruct back as (u & <- & ?). now rewrite twice.
  - eauto.
Qed.

(** A sufficient test: each vector reaches further in its own direction than any other does. *)
Lemma admissible_by_projections V :
  (exists u v, In u V /\ In v V /\ u × v <> 0) ->
  (forall v, In v V -> 0 < v · v /\ forall u, In u V -> u = v \/ - (v · v) < v · u < v · v) ->
  Admissible (both_ways V).
Proof.
  intros (u & v & ? & ? & ?) projections.
  assert (twice : forall u, (- - u)%V = u) by (intros; identity).
  assert (opposites : forall v, In v (both_ways V) -> In (- v)%V (both_ways V)).
  { intros a. rewrite !in_both_ways, twice. tauto. }
  assert (corners : forall a, In a V -> corner (both_ways V) a).
  { intros a [nonzero shorter]%projections. exists (/ (a · a) * a)%V. split; [identity |].
    intros other listed.
    replace ((/ (a · a) * a) · other) with ((a · other) / (a · a)) by identity.
    assert (other = a \/ (a · other) < a · a) as [? | ?]; [| now left | right].
    - apply in_both_ways in listed as [[? | ?]%shorter | [<- | ?]%shorter];
        [now left | right; coordinates; lra ..].
    - assert ((a · other) / (a · a) * (a · a) = a · other) by (field; lra). nra. }
  split; [assumption | exists u, v; rewrite !in_both_ways; tauto |].
  intros a [? | (h & touches & alone)%corners]%in_both_ways; [now auto |].
  exists (- h)%V. split; [coordinates; lra |]. intros other [same | ?]%opposites%alone.
  - left. now rewrite <- (twice other), same.
  - right. coordinates. lra.
Qed.

Lemma dear_diagonals_admissible : Admissible (both_ways
  [unit_vector 0; / 1.25 * unit_vector (PI / 4);
   unit_vector (PI / 2); / 1.25 * unit_vector (3 * (PI / 4))]%V).
Proof.
  unfold unit_vector.
  rewrite cos_0, sin_0, cos_PI4, sin_PI4, cos_PI2, sin_PI2, cos_3PI4, sin_3PI4.
  assert (0.7 < / sqrt 2 < 0.71).
  { pose proof Rlt_sqrt2_0. pose proof (sqrt_sqrt 2 ltac:(lra)).
    assert (1.41 < sqrt 2 < 1.42) by nra. assert (sqrt 2 * / sqrt 2 = 1) by (field; lra). nra. }
  apply admissible_by_projections.
  - exists (1, 0), (0, 1). split; [| split]; [cbn; tauto .. | coordinates; lra].
  - intros v listed. each_member listed; (split; [coordinates; nra |]).
    all: intros u listed; each_member listed; try (now left); right; coordinates; nra.
Qed.

(** * The rectilinear distance, with or without directions that it does not need *)

Definition axes : list vector := both_ways [(1, 0); (0, 1)].

Definition rectilinear (x y : point) : R := Rabs (fst x - fst y) + Rabs (snd x - snd y).

Lemma rectilinear_is_distance V :
  incl axes V -> (forall v, In v V -> Rabs (fst v) + Rabs (snd v) <= 1) ->
  is_distance V rectilinear.
Proof.
  intros has_axes no_shortcut x y. unfold rectilinear. split.
  - apply (two_moves V (if Rcase_abs (fst x - fst y) then - (1, 0) else (1, 0))
                       (if Rcase_abs (snd x - snd y) then - (0, 1) else (0, 1)));
      try apply Rabs_pos; unfold Rabs; repeat destruct Rcase_abs;
      solve [apply has_axes; cbn; tauto | identity].
  - induction 1 as [| z c v t _ so_far short%no_shortcut forwards]; [split_Rabs; lra |].
    assert (triangle : forall p q r, Rabs (p + t * q - r) <= Rabs (p - r) + t * Rabs q).
    { intros. apply abs_after_move; lra. }
    pose proof (triangle (fst z) (fst v) (fst y)). pose proof (triangle (snd z) (snd v) (snd y)).
    coordinates. nra.
Qed.

(** A diagonal at the cost √2 gains nothing. With demand at (0, 0) and (1, 1) it narrows P to a
    segment, but the whole square is optimal. *)
Lemma optimum_outside_P : exists (M : Metric) (D : Demand),
  directions = both_ways [(1, 0); (1 / 2, 1 / 2); (0, 1)] /\
  demand = [(1, (0, 0)); (1, (1, 1))] /\
  optimal (1, 0) /\ ~ P (1, 0).
Proof.
  unshelve eexists (Build_Metric (both_ways [(1, 0); (1 / 2, 1 / 2); (0, 1)]) rectilinear _),
    (Build_Demand [(1, (0, 0)); (1, (1, 1))] _ _).
  - apply rectilinear_is_distance; intros v listed; each_member listed;
      solve [cbn; tauto | coordinates; drop_absolute_values; lra].
  - discriminate.
  - intros w y listed. each_member listed; lra.
  - repeat split.
    + intros z. assert (span : forall c, 1 <= Rabs (c - 0) + Rabs (c - 1)).
      { intros. split_Rabs; lra. }
      pose proof (span (fst z)). pose proof (span (snd z)).
      cbn. unfold rectilinear. coordinates. drop_absolute_values. lra.
    + intros in_P. enough (0 <= (1 / 2, 1 / 2) × (1, 0)) by (coordinates; lra).
      apply in_P; [cbn; tauto |]. intros y [w listed]. each_member listed; coordinates; lra.
Qed.

Lemma axes_admissible : Admissible axes.
Proof.
  apply admissible_by_projections.
  - exists (1, 0), (0, 1). split; [| split]; [cbn; tauto .. | coordinates; lra].
  - intros v listed. each_member listed; (split; [coordinates; lra |]).
    all: intros u listed; each_member listed; try (now left); right; coordinates; lra.
Qed.

(** The point (1, 0) is on a single line, along which F is level. F falls off that line. *)
Lemma stop_off_intersection : exists (M : Metric) (D : Demand),
  Admissible directions /\ directions = axes /\
  demand = [(1, (0, 0)); (1, (0, 1)); (2, (2, 1))] /\
  P (1, 0) /\ least (slope_over_J (1, 0)) 0 /\ ~ optimal (1, 0).
Proof.
  unshelve epose (M := Build_Metric axes rectilinear _).
  { apply rectilinear_is_distance; [apply incl_refl |].
    intros v listed. each_member listed; coordinates; drop_absolute_values; lra. }
  unshelve epose (D := Build_Demand [(1, (0, 0)); (1, (0, 1)); (2, (2, 1))] _ _).
  { discriminate. }
  { intros w y listed. each_member listed; lra. }
  exists M, D. split; [exact axes_admissible |].
  assert (origin : demand_point (0, 0)) by (exists 1; cbn; tauto).
  assert (in_P : forall x, 0 <= fst x <= 2 -> snd x = 0 -> P x).
  { intros x ? ? a c listed holds_all. pose proof (holds_all _ origin).
    pose proof (holds_all (2, 1) ltac:(exists 2; cbn; tauto)).
    each_member listed; coordinates; lra. }
  assert (flat : forall a, -1 <= fst a <= 1 -> snd a = 0 -> slope (1, 0) a 0).
  { intros a ? horizontal. apply slope_of_linear. exists 1. split; [lra |]. intros t ?.
    assert (-1 <= t * fst a <= 1) by nra.
    cbn. unfold rectilinear. coordinates. rewrite horizontal.
    drop_absolute_values. lra. }
  repeat split.
  - apply in_P; cbn; lra.
  - exists (1, 0). split; [| apply flat; cbn; lra]. split.
    + split; [cbn; tauto |]. exists (0, 0), (-1). split; [assumption | identity].
    + exists 1. split; [| apply in_P]; coordinates; lra.
  - intros s (a & [(has_a & y & γ & [w has_y] & on_line) _] & has_slope).
    right. apply (slope_unique (1, 0) a); [| assumption].
    apply (f_equal fst) in on_line. each_member has_a; try (apply flat; coordinates; lra).
    all: each_member has_y; coordinates; lra.
  - intros best. specialize (best (1, 1)). revert best. cbn. unfold rectilinear. coordinates.
    drop_absolute_values. lra.
Qed.
