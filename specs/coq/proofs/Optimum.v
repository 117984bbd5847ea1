(** Where the optimal points lie: Theorems 2, 3 and 4. *)

From Aloc Require Export Cells.

Section Optimum.
  Context `{Metric} `{!Admissible directions} `{Demand}.

  (** * Theorem 2: some intersection point is optimal *)

  (** Off the lines that cross a, the slopes along a and -a cancel. One of them does not rise, and
      we follow it to the first line. *)
  Lemma slide x a : direction a -> exists t, crossing x a t /\ F (x + t * a) <= F x.
  Proof.
    intros has_a. destruct (classic (crossing x a 0)) as [already | not_yet].
    { exists 0. split; [assumption |]. right. f_equal. identity. }
    destruct (linear_near x a) as (g & _ & linear).
    assert (slopes : forall e, slope x (e * a) (g · (e * a))).
    { intros e. apply slope_of_linear, linear. intros b through _.
      replace (b × (e * a)) with (e * (b × a)) by identity.
      destruct (Req_dec (b × a) 0) as [-> | across]; [lra |].
      destruct not_yet. exists b. now replace (x + 0 * a)%V with x by identity. }
    assert (exists e, direction (e * a) /\ g · (e * a) <= 0) as (e & has_way & not_rising).
    { destruct (Rle_dec (g · a) 0); [exists 1 | exists (-1)]; (split; [| coordinates; lra]).
      - now replace (1 * a)%V with a by identity.
      - replace (-1 * a)%V with (- a)%V by identity. now apply opposite_direction. }
    destruct (first_crossing _ _ _ has_way (slopes e) not_rising) as (t & ? & (b & ? & ?) & clear).
    exists (t * e). unfold crossing. replace (t * e * a)%V with (t * (e * a))%V by identity. split.
    - exists b. split; [assumption |].
      assert (b × (e * a) = e * (b × a)) by identity. nra.
    - rewrite (linear_until_crossing _ _ _ t (slopes e)) by assumption. nra.
  Qed.

  (** Slide to a line, then along it to another. *)
  Lemma intersection_point_as_good x : exists z, intersection_point z /\ F z <= F x.
  Proof.
    destruct has_two_orientations as (a & _ & has_a & _).
    destruct (slide x a has_a) as (s & (b & on_first & _) & ?).
    destruct (slide (x + s * a) b (proj1 on_first)) as (t & (c & on_second & across) & ?).
    exists (x + s * a + t * b)%V. split; [| lra].
    exists c, b. auto using line_through_along.
  Qed.

  (** Each line L_ij is listed twice, once for each way along it. *)
  Definition lines : list (point * vector) := list_prod (map snd demand) directions.

  Definition meetings : list point :=
    map (fun '((y, a), (z, b)) => (y + (((z - y) × b) / (a × b)) * a)%V) (list_prod lines lines).

  Lemma meetings_complete x : intersection_point x -> In x meetings.
  Proof.
    intros (a & b & (? & y & γ & [w has_y] & on_a) & (? & z & η & [w' has_z] & on_b) & apart).
    apply in_map_iff. exists ((y, a), (z, b)). split.
    - rewrite on_a, on_b. identity.
    - apply (in_map snd) in has_y, has_z. now repeat apply in_prod.
  Qed.

  Lemma meetings_count : length meetings = ((length demand * length directions) ^ 2)%nat.
  Proof.
    unfold meetings, lines. rewrite map_length, !prod_length, map_length. cbn. lia.
  Qed.

  Theorem optimal_intersection_point : exists x, optimal x /\ intersection_point x.
  Proof.
    destruct (finite_minimum F intersection_point) as (best & ? & lowest).
    - exists meetings. exact meetings_complete.
    - destruct (intersection_point_as_good (0, 0)) as (z & ? & _). eauto.
    - exists best. split; [| assumption]. intros x.
      destruct (intersection_point_as_good x) as (z & ?%lowest & ?). lra.
  Qed.

  (** * Theorem 4: every optimal point is in P *)

  Lemma P_by_sides x :
    P x <-> forall a, direction a -> exists y, demand_point y /\ 0 <= a × (x - y).
  Proof.
    split.
    - intros inside a has_a.
      destruct (finite_minimum (cross a) _ finite_demand some_demand_point) as (y & ? & outermost).
      exists y. split; [assumption |]. specialize (inside a _ has_a outermost). coordinates. lra.
    - intros sides a c has_a holds_all. destruct (sides a has_a) as (y & ?%holds_all & ?).
      coordinates. lra.
  Qed.

  (** If all demand points are on one side of x, a short move brings x nearer to each. *)
  Lemma beyond_all_not_optimal x a :
    direction a -> (forall y, demand_point y -> 0 < a × (x - y)) -> ~ optimal x.
  Proof.
    intros has_a beyond best. destruct (crease a has_a) as (n & rises).
    destruct (small_witness _ (short_moves_keep_sides x (- n))) as (ε & ? & short).
    set (z := (x + ε * - n)%V) in *.
    assert (nearer : forall y, demand_point y -> distance z y < distance x y).
    { intros y has_y. destruct (distance_gradient z y) as (g & dual & exact_at_z & _).
      assert (0 < g · n) by (apply (rises g z y); auto; apply short; auto).
      assert (g · (x - y) = g · (z - y) + ε * (g · n)) by (unfold z; identity).
      pose proof (distance_lower_bound g x y dual). nra. }
    apply (Rle_not_lt _ _ (best z)). destruct some_demand_point as [y has_y].
    apply (demand_sum_less _ _ y); auto using Rlt_le.
  Qed.

  Theorem optimal_in_P x : optimal x -> P x.
  Proof.
    intros best. apply P_by_sides. intros a has_a. apply NNPP. intros none.
    apply (beyond_all_not_optimal x (- a)); auto using opposite_direction.
    intros y has_y. rewrite cross_opposite. apply Ropp_0_gt_lt_contravar, Rnot_le_lt. eauto.
  Qed.

  (** * Theorem 3: no line runs between optimal points *)

  Lemma optimal_convex x z t : optimal x -> optimal z -> 0 <= t <= 1 ->
    optimal (t * x + (1 - t) * z).
  Proof.
    intros best_x best_z between other.
    pose proof (F_convex x z t between). specialize (best_x other). specialize (best_z other). nra.
  Qed.

  (** No gradient can be exact on both sides of a crease, so the midpoint would be better. *)
  Lemma optima_on_one_side x z y a : optimal x -> optimal z -> demand_point y -> direction a ->
    0 < a × (x - y) -> 0 <= a × (z - y).
  Proof.
    intros best_x best_z has_y has_a side_x. apply Rnot_lt_le. intros side_z.
    set (middle := (1 / 2 * x + (1 - 1 / 2) * z)%V).
    enough (F middle < 1 / 2 * F x + (1 - 1 / 2) * F z)
      by (specialize (best_x middle); specialize (best_z middle); lra).
    unfold F. rewrite <- sum_linear. apply (demand_sum_less _ _ y); [| assumption |].
    { intros other _. apply (distance_convex other). lra. }
    destruct (distance_gradient middle y) as (g & dual & -> & _).
    replace (g · _) with (1 / 2 * (g · (x - y)) + 1 / 2 * (g · (z - y)))
      by (unfold middle; identity).
    destruct (distance_lower_bound g x y dual), (distance_lower_bound g z y dual); try lra.
    destruct (crease a has_a) as (n & rises).
    assert (0 < g · n) by (apply (rises g x y); auto).
    assert (0 < (- g) · n).
    { apply (rises _ y z); [now apply opposite_dual | rewrite distance_symmetric |];
        coordinates; lra. }
    coordinates. lra.
  Qed.

  (** F is linear on the cell of x, and x is inside it. If x is optimal, F is constant there. *)
  Lemma optimal_cell x z : optimal x -> cell x z -> optimal z.
  Proof.
    intros best in_cell. destruct (linear_on_cell x) as (g & _ & exact_on_cell).
    destruct (small_witness _ (short_moves_keep_sides x (x - z))) as (ε & ? & short).
    assert (backwards : cell x (x + ε * (x - z))).
    { intros y has_y a has_a [off | on]; [now apply Rlt_le, short |].
      pose proof (in_cell y has_y _ (opposite_direction a has_a)) as on_too.
      rewrite !cross_opposite in on_too. rewrite cross_along.
      replace (a × (x - z)) with (a × (x - y) - a × (z - y)) by identity. nra. }
    pose proof (best (x + ε * (x - z))%V) as no_lower.
    rewrite (exact_on_cell _ backwards) in no_lower.
    replace (g · _) with (- ε * (g · (z - x))) in no_lower by identity.
    intros other. specialize (best other). rewrite (exact_on_cell z in_cell). nra.
  Qed.

  (** ** Regions *)

  Lemma strict_side x y a : on_no_line x -> demand_point y -> direction a ->
    0 <= a × (x - y) -> 0 < a × (x - y).
  Proof.
    intros off has_y has_a [? | on]; [assumption |].
    destruct (off a). apply line_through_by_side. eauto.
  Qed.

  Lemma region_is_cell x z : on_no_line x -> (region x z <-> cell x z).
  Proof.
    intros off. split.
    - intros in_region y has_y a has_a side%strict_side; try assumption.
      destruct (cones_cover directions (x - y)) as (u & v & next & inside).
      destruct (in_region y u v has_y next inside) as (λ' & μ' & ? & ? & ->).
      destruct inside as (λ & μ & ? & ? & difference). rewrite difference, cross_sum in *.
      destruct (neighbours_on_one_side direction opposite_direction u v a next has_a); nra.
    - intros in_cell y u v has_y next.
      apply (cone_keeps_sides direction opposite_direction); auto.
  Qed.

  Theorem optimal_region x : on_no_line x -> optimal x -> forall z, optimal z <-> region x z.
  Proof.
    intros off best z. rewrite region_is_cell by assumption. split.
    - intros best_z y has_y a has_a side. apply (optima_on_one_side x); auto using strict_side.
    - now apply optimal_cell.
  Qed.
End Optimum.
