(** Steps 3 and 4: what u ≥ 0 proves.

    Convexity says that x is optimal if no direction at all descends, but J holds only a few.
    They suffice. By Theorems 2 and 4, x need only be compared with points z of P. The way to z
    lies between two neighbouring lines through x, and near x, F is linear between them. The sides
    of P are among the lines, so each of the two that the way needs also stays in P. *)

From Aloc Require Export Optimum.

Section Stop.
  Context `{Metric} `{!Admissible directions} `{Demand}.

  Lemma stays_in_P x z e : P x -> P z -> keeps_sides (line_through x) (z - x) e ->
    for_small (fun t => P (x + t * e)).
  Proof.
    rewrite !P_by_sides. intros x_in_P z_in_P keeps.
    apply (small_weaken _ _ (short_moves_keep_sides x e)). intros t ? short.
    apply P_by_sides. intros a has_a.
    destruct (classic (exists y, demand_point y /\ 0 < a × (x - y))) as [(y & ? & ?) | no_room].
    - exists y. split; [assumption |]. now apply Rlt_le, short.
    - (* x is on this side of P, and z is not beyond it. *)
      assert (none_beyond : forall y, demand_point y -> a × (x - y) <= 0).
      { intros y ?. apply Rnot_lt_le. eauto. }
      destruct (x_in_P a has_a) as (y & has_y & ?). pose proof (none_beyond y has_y).
      destruct (z_in_P a has_a) as (y' & ?%none_beyond & ?).
      assert (0 <= a × e).
      { apply keeps; [| coordinates; lra].
        apply line_through_by_side. split; [| exists y; split]; (assumption || lra). }
      exists y. split; [assumption |]. rewrite cross_along. nra.
  Qed.

  Variable x : point.
  Hypothesis at_intersection : intersection_point x.
  Hypothesis in_P : P x.

  (** The way to any z of P is made of two directions of J, whose slopes bound F(z) from below.
      A direction that is taken zero times may leave P. *)
  Lemma way_through_J z : P z -> exists a b λ μ slope_a slope_b,
    0 < a × b /\ z = (x + λ * a + μ * b)%V /\ F x + λ * slope_a + μ * slope_b <= F z /\
    (λ = 0 \/ 0 < λ /\ J x a /\ slope x a slope_a) /\
    (μ = 0 \/ 0 < μ /\ J x b /\ slope x b slope_b).
  Proof.
    intros z_in_P. destruct (linear_near x (z - x)) as (g & below & linear).
    assert (usable : forall e, line_through x e -> keeps_sides (line_through x) (z - x) e ->
              J x e /\ slope x e (g · e)).
    { intros e ? ?. split; [| now apply slope_of_linear, linear].
      split; [assumption |]. now apply small_witness, (stays_in_P x z). }
    pose proof (line_through_opposite x) as symmetric.
    destruct (some_cone _ symmetric (finite_lines_through x) at_intersection (z - x))
      as (a & b & next & λ & μ & λ_sign & μ_sign & way).
    destruct (edges_keep_sides _ symmetric a b λ μ next λ_sign μ_sign).
    destruct next as (? & ? & ? & _). specialize (below z). rewrite way in usable, below.
    exists a, b, λ, μ, (g · a), (g · b). split; [assumption |]. split; [| split; [| split]].
    - replace z with (x + (z - x))%V by identity. rewrite way. identity.
    - coordinates. lra.
    - destruct λ_sign; auto.
    - destruct μ_sign; auto.
  Qed.

  Hypothesis stopped : stops x.

  (** One leg of that way cannot lower F, and leaves it as it is only if it is level. *)
  Lemma no_gain λ a s : λ = 0 \/ 0 < λ /\ J x a /\ slope x a s ->
    0 <= λ * s /\ (λ * s = 0 -> λ = 0 \/ 0 < λ /\ level x a).
  Proof.
    intros [-> | (? & ? & ?)]; [lra |].
    assert (0 <= s) by (apply stopped; now exists a).
    split; [nra |]. intros. assert (s = 0) as -> by nra. now right.
  Qed.

  Theorem stop_is_optimal : optimal x.
  Proof.
    destruct optimal_intersection_point as (z & best & _).
    destruct (way_through_J z (optimal_in_P z best))
      as (a & b & λ & μ & s & s' & _ & _ & ? & [? _]%no_gain & [? _]%no_gain).
    intros other. specialize (best other). lra.
  Qed.

  (** * The whole optimal set *)

  Lemma optimum_by_level_directions z : optimal z -> exists a b λ μ,
    0 < a × b /\ z = (x + λ * a + μ * b)%V /\
    (λ = 0 \/ 0 < λ /\ level x a) /\ (μ = 0 \/ 0 < μ /\ level x b).
  Proof.
    intros best. destruct (way_through_J z (optimal_in_P z best))
      as (a & b & λ & μ & s & s' & ? & ? & ? & [? first]%no_gain & [? second]%no_gain).
    specialize (best x). exists a, b, λ, μ.
    repeat split; try assumption; [apply first | apply second]; lra.
  Qed.

  Theorem no_level_direction : (forall a, ~ level x a) -> forall z, optimal z <-> z = x.
  Proof.
    intros none z. split; [| intros ->; exact stop_is_optimal].
    intros (a & b & λ & μ & _ & -> & [-> | [_ []%none]] & [-> | [_ []%none]])
      %optimum_by_level_directions.
    identity.
  Qed.

  Lemma as_low_is_optimal z : F z = F x -> optimal z.
  Proof. intros same other. rewrite same. apply stop_is_optimal. Qed.

  (** ** One level direction *)

  Lemma no_optimum_past_crossing a t beyond :
    crossing x a t -> 0 < t -> optimal (x + beyond * a) -> beyond <= t.
  Proof.
    intros (b & (has_b & y & has_y & on_line)%line_through_by_side & across) ? best.
    pose proof (optima_on_one_side x _ y b stop_is_optimal best has_y has_b) as left_side.
    pose proof (optima_on_one_side x _ y _ stop_is_optimal best has_y (opposite_direction b has_b))
      as right_side.
    rewrite !cross_opposite in right_side. rewrite cross_along in *.
    destruct (Rlt_dec (b × a) 0).
    - specialize (left_side ltac:(nra)). nra.
    - specialize (right_side ltac:(nra)). nra.
  Qed.

  Theorem one_level_direction a : level x a -> (forall b, level x b -> b = a) ->
    exists far_end, adjacent x a far_end /\ forall z, optimal z <-> segment x far_end z.
  Proof.
    intros [[through _] flat] only.
    destruct (first_crossing x a 0 (proj1 through) flat) as (t & ? & crosses & clear); [lra |].
    exists (x + t * a)%V. split; [apply adjacent_is_first_crossing; eauto 6 |]. intros z. split.
    - intros best. assert (exists r, 0 <= r /\ z = (x + r * a)%V) as (r & ? & ->).
      { destruct (optimum_by_level_directions z best)
          as (u & v & λ & μ & _ & -> & first & second).
        exists (λ + μ). split; [lra |].
        destruct first as [-> | [_ ->%only]], second as [-> | [_ ->%only]]; identity. }
      assert (r <= t) by now apply (no_optimum_past_crossing a).
      assert (r / t * t = r) by (field; lra).
      exists (1 - r / t). split; [nra | identity].
    - intros (share & ? & ->). apply optimal_convex; [exact stop_is_optimal | | assumption].
      apply as_low_is_optimal. rewrite (linear_until_crossing x a 0) by assumption. ring.
  Qed.

  (** ** Two level directions *)

  Lemma level_moves_are_optimal a : level x a -> for_small (fun t => optimal (x + t * a)).
  Proof.
    intros [_ flat%slope_is_exact]. apply (small_weaken _ _ flat).
    intros t _ ?. apply as_low_is_optimal. lra.
  Qed.

  Lemma level_on_one_side a b c : level x a -> level x b -> line_through x c ->
    0 <= (c × a) * (c × b).
  Proof.
    intros along_a%level_moves_are_optimal along_b%level_moves_are_optimal
      (has_c & y & has_y & on_line)%line_through_by_side.
    destruct (small_witness _ (small_and _ _ along_a along_b)) as (t & ? & best_a & best_b).
    pose proof (optima_on_one_side _ _ y c best_a best_b has_y has_c) as first.
    pose proof (optima_on_one_side _ _ y c best_b best_a has_y has_c) as second.
    rewrite !cross_along, on_line in first, second.
    destruct (Rlt_dec 0 (c × a)); [| destruct (Rlt_dec 0 (c × b))].
    - assert (0 <= c × b) by (specialize (first ltac:(nra)); nra). nra.
    - assert (0 <= c × a) by (specialize (second ltac:(nra)); nra). nra.
    - nra.
  Qed.

  (** Level directions are not opposite, since another line through x would run between them. *)
  Lemma parallel_level_directions a b : level x a -> level x b -> a × b = 0 -> a = b.
  Proof.
    intros level_a level_b parallel.
    assert (has_a : direction a) by apply level_a. assert (has_b : direction b) by apply level_b.
    destruct (parallel_is_multiple a b (direction_nonzero a has_a) parallel) as [γ ->].
    destruct (crossing_at_intersection x a at_intersection has_a) as (c & through & across).
    pose proof (level_on_one_side _ _ c level_a level_b through) as same_side.
    replace (_ * _) with (γ * (c × a)²) in same_side by (unfold Rsqr; identity).
    assert (forwards : 0 <= γ) by (pose proof (Rsqr_pos_lt _ across); nra).
    assert (γ = 1) as ->; [| identity].
    rewrite <- (distance_along a γ x), <- (distance_along (γ * a) 1 x) by (assumption || lra).
    f_equal. identity.
  Qed.

  (** The point is midway between two optimal ones. A line through it would pass through x too,
      and so run between a and b. *)
  Theorem two_level_directions a b : level x a -> level x b -> a <> b ->
    for_small (fun ε => let inside := (x + ε * (a + b))%V in
      on_no_line inside /\ forall z, optimal z <-> region inside z).
  Proof.
    intros level_a level_b distinct.
    assert (apart : a × b <> 0) by auto using parallel_level_directions.
    pose proof (small_and _ _ (level_moves_are_optimal a level_a)
                              (level_moves_are_optimal b level_b)) as both.
    apply (small_scaled 2) in both; [| lra].
    apply (small_weaken _ _ (small_and _ _ both (short_moves_keep_sides x (a + b)))).
    intros ε ? [[best_a best_b] short] inside.
    assert (off : on_no_line inside).
    { intros c (has_c & y & has_y & on_line)%line_through_by_side.
      assert (holds_x : c × (x - y) = 0).
      { specialize (short y has_y c has_c). fold inside in short. lra. }
      assert (through : line_through x c) by (apply line_through_by_side; eauto).
      pose proof (level_on_one_side a b c level_a level_b through).
      assert (c × a + c × b = 0).
      { unfold inside in on_line. rewrite cross_along, holds_x in on_line.
        replace (c × (a + b)) with (c × a + c × b) in on_line by identity. nra. }
      destruct (not_parallel_to_both c a b (direction_nonzero c has_c) apart) as [across | across];
        rewrite cross_swap in across; nra. }
    split; [assumption |]. apply optimal_region; [assumption |].
    replace inside with (1 / 2 * (x + ε * 2 * a) + (1 - 1 / 2) * (x + ε * 2 * b))%V
      by (unfold inside; identity).
    apply optimal_convex; (assumption || lra).
  Qed.
End Stop.
