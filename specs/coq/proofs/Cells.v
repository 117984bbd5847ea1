(** F is convex, and linear on each cell that the lines L_ij cut out: a region, an edge or a
    point. So it has slopes, and along a ray it is linear up to the first line ahead. *)

From Aloc Require Export Distance.

(** * Weighted sums *)

Section Sums.
  Variable pairs : list (R * point).

  Lemma sum_linear s f t g :
    weighted_sum (fun y => s * f y + t * g y) pairs =
    s * weighted_sum f pairs + t * weighted_sum g pairs.
  Proof. induction pairs as [| [w y] rest same]; cbn; [| rewrite same]; ring. Qed.

  Lemma sum_zero : weighted_sum (fun _ => 0) pairs = 0.
  Proof. induction pairs as [| [w y] rest same]; cbn; lra. Qed.

  Lemma sum_at_most f g : (forall w y, In (w, y) pairs -> 0 < w /\ f y <= g y) ->
    weighted_sum f pairs <= weighted_sum g pairs.
  Proof.
    induction pairs as [| [w y] rest for_rest]; cbn; intros each; [lra |].
    destruct (each w y); [now left |]. apply Rplus_le_compat; [nra | auto].
  Qed.
End Sums.

Lemma sum_gap pairs f g w y : (forall w y, In (w, y) pairs -> 0 < w /\ f y <= g y) ->
  In (w, y) pairs -> weighted_sum f pairs + w * (g y - f y) <= weighted_sum g pairs.
Proof.
  induction pairs as [| [w' y'] rest for_rest]; cbn; intros each member; [easy |].
  destruct member as [[= -> ->] | later].
  - pose proof (sum_at_most rest f g ltac:(auto)). lra.
  - destruct (each w' y'); [now left |]. specialize (for_rest ltac:(auto) later). nra.
Qed.

Section Cells.
  Context `{Metric} `{!Admissible directions} `{Demand}.

  (** * The objective *)

  Lemma finite_demand : finite demand_point.
  Proof. exists (map snd demand). intros y [w member]. exact (in_map snd _ _ member). Qed.

  Lemma some_demand_point : exists y, demand_point y.
  Proof.
    pose proof some_demand. unfold demand_point.
    destruct demand as [| [w y] rest]; [easy |]. exists y, w. now left.
  Qed.

  Lemma demand_sum_less f g y : (forall y, demand_point y -> f y <= g y) ->
    demand_point y -> f y < g y -> weighted_sum f demand < weighted_sum g demand.
  Proof.
    intros each [w member] less. pose proof (positive_weights w y member).
    enough (weighted_sum f demand + w * (g y - f y) <= weighted_sum g demand) by nra.
    apply sum_gap; [| assumption]. intros w' y' ?.
    split; [| apply each; exists w']; eauto using positive_weights.
  Qed.

  Theorem F_convex : convex F.
  Proof.
    intros x z t between. unfold F. rewrite <- sum_linear. apply sum_at_most. intros w y member.
    split; [exact (positive_weights w y member) | now apply distance_convex].
  Qed.

  (** Far along a direction, a single term of F exceeds any bound. *)
  Lemma F_grows x a bound : direction a -> exists t, 0 < t /\ bound < F (x + t * a).
  Proof.
    intros has_a. destruct some_demand_point as (y & w & member).
    pose proof (positive_weights w y member) as positive.
    assert (above_one_term : forall z, w * distance z y <= F z).
    { intros z. pose proof (sum_gap demand (fun _ => 0) (distance z) w y) as gap.
      rewrite sum_zero, Rplus_0_l, Rminus_0_r in gap.
      apply gap; eauto using positive_weights, distance_nonnegative. }
    set (far := Rabs bound / w + 1).
    assert (w * far = Rabs bound + w) by (unfold far; field; lra).
    pose proof (Rle_abs bound). pose proof (Rabs_pos bound). pose proof (distance_nonnegative y x).
    set (t := far + distance y x). assert (0 < t) by (unfold t; nra).
    exists t. split; [assumption |].
    pose proof (distance_triangle (x + t * a) y x) as triangle.
    rewrite distance_along in triangle by (assumption || lra).
    assert (far <= distance (x + t * a) y) by (unfold t in triangle at 1; lra).
    specialize (above_one_term (x + t * a)%V). nra.
  Qed.

  (** * The lines

      The sign of a × (x - y) tells on which side x is of the line through y along a. *)

  Lemma line_through_by_side x a :
    line_through x a <-> direction a /\ exists y, demand_point y /\ a × (x - y) = 0.
  Proof.
    split; intros [has_a on_line]; (split; [assumption |]).
    - destruct on_line as (y & γ & ? & ->). eexists. split; [eassumption | identity].
    - destruct on_line as (y & ? & side).
      destruct (parallel_is_multiple a (y - x)) as [γ multiple].
      + now apply direction_nonzero.
      + coordinates. lra.
      + exists y, γ. split; [assumption |]. rewrite <- multiple. identity.
  Qed.

  Lemma line_through_opposite x a : line_through x a -> line_through x (- a).
  Proof.
    intros (? & y & γ & ? & on_line). split; [now apply opposite_direction |].
    exists y, (- γ). split; [assumption |]. rewrite on_line. identity.
  Qed.

  Lemma line_through_along x a t : line_through x a -> line_through (x + t * a) a.
  Proof.
    intros (? & y & γ & ? & on_line). split; [assumption |].
    exists y, (γ - t). split; [assumption |]. rewrite on_line. identity.
  Qed.

  Lemma finite_lines_through x : finite (line_through x).
  Proof. exists directions. now intros a [? _]. Qed.

  (** * Cells *)

  (** z lies in the closure of the cell of x. *)
  Definition cell (x z : point) : Prop :=
    forall y, demand_point y -> keeps_sides direction (x - y) (z - y).

  (** g is a subgradient of F at x. *)
  Definition supports (g : vector) (x : point) : Prop := forall z, F x + g · (z - x) <= F z.

  (** Sum the gradients of the n distances. *)
  Lemma linear_on_cell x : exists g, supports g x /\ forall z, cell x z -> F z = F x + g · (z - x).
  Proof.
    unfold supports, cell, F, demand_point. generalize positive_weights.
    induction demand as [| [w y] rest for_rest]; cbn [weighted_sum In]; intros positive.
    - exists (0, 0). split; intros; coordinates; lra.
    - destruct for_rest as (g & below & exact_on_cell); [now eauto |].
      destruct (distance_gradient x y) as (h & dual & -> & exact_on_cone).
      exists (w * h + g)%V. split; intros z.
      + specialize (below z). pose proof (distance_lower_bound h z y dual).
        assert (0 < w) by eauto.
        assert (w * (h · (z - y)) <= w * distance z y) by nra. coordinates. lra.
      + intros in_cell. rewrite (exact_on_cone z), (exact_on_cell z); [identity | | now eauto].
        intros y' [w' ?]. eauto.
  Qed.

  (** A short move crosses no line that it does not start on. *)
  Lemma short_moves_keep_sides x d : for_small (fun ε =>
    forall y, demand_point y -> forall a, direction a ->
      (0 < a × (x - y) -> 0 < a × (x + ε * d - y)) /\
      (a × (x - y) < 0 -> a × (x + ε * d - y) < 0)).
  Proof.
    apply small_for_all; [exact finite_demand | intros y _].
    apply small_for_all; [exact finite_directions | intros a _].
    apply small_and; apply small_if; intros side.
    - apply (small_weaken _ _ (small_keeps_positive _ (a × d) side)).
      intros ε _. now rewrite cross_along.
    - apply (small_weaken _ _ (small_keeps_positive (- (a × (x - y))) (- (a × d)) ltac:(lra))).
      intros ε _. rewrite cross_along. lra.
  Qed.

  (** Near x only the lines through x matter. Take the cell that d enters: F is linear on it, and
      a move that keeps the sides of d begins within its closure. *)
  Lemma linear_near x d : exists g, supports g x /\
    forall e, keeps_sides (line_through x) d e ->
      for_small (fun t => F (x + t * e) = F x + t * (g · e)).
  Proof.
    destruct (small_witness _ (short_moves_keep_sides x d)) as (ε & positive & short).
    destruct (linear_on_cell (x + ε * d)) as (g & below & exact_on_cell).
    assert (holds_x : cell (x + ε * d) x).
    { intros y has_y a has_a. specialize (short y has_y a has_a). lra. }
    pose proof (exact_on_cell x holds_x) as exact_at_x.
    exists g. split.
    - intros z. specialize (below z). coordinates. lra.
    - intros e keeps. apply (small_weaken _ _ (short_moves_keep_sides x e)). intros t ? short'.
      rewrite (exact_on_cell (x + t * e)%V), exact_at_x; [identity |].
      intros y has_y a has_a side. destruct (holds_x y has_y a has_a side) as [off | on].
      + now apply Rlt_le, short'.
      + assert (through : line_through x a) by (apply line_through_by_side; eauto).
        specialize (keeps a through). rewrite cross_along in *. nra.
  Qed.

  (** * Slopes *)

  Lemma slope_of_linear x a s : for_small (fun t => F (x + t * a) = F x + t * s) -> slope x a s.
  Proof.
    intros linear ε positive. apply (small_weaken _ _ linear). intros t ? ->.
    replace (_ - s) with 0 by (field; lra). now rewrite Rabs_R0.
  Qed.

  Lemma slope_unique x a s s' : slope x a s -> slope x a s' -> s = s'.
  Proof.
    intros first second. apply cond_eq. intros ε ?.
    assert (half : 0 < ε / 2) by lra.
    destruct (small_witness _ (small_and _ _ (first _ half) (second _ half))) as (t & _ & ? & ?).
    split_Rabs; lra.
  Qed.

  Lemma slope_exists x a : exists s, slope x a s.
  Proof.
    destruct (linear_near x a) as (g & _ & linear).
    exists (g · a). apply slope_of_linear, linear. now intros t.
  Qed.

  Lemma slope_is_exact x a s : slope x a s -> for_small (fun t => F (x + t * a) = F x + t * s).
  Proof.
    intros has_slope. destruct (linear_near x a) as (g & _ & linear).
    specialize (linear a ltac:(now intros t)).
    now rewrite (slope_unique x a s (g · a) has_slope (slope_of_linear _ _ _ linear)).
  Qed.

  (** * Along a ray *)

  (** A line that is not parallel to a passes through x + t a. *)
  Definition crossing (x : point) (a : vector) (t : R) : Prop :=
    exists b, line_through (x + t * a) b /\ b × a <> 0.

  Definition clear_up_to (x : point) (a : vector) (t : R) : Prop :=
    forall earlier, 0 < earlier < t -> ~ crossing x a earlier.

  Lemma finite_crossings x a : finite (crossing x a).
  Proof.
    destruct finite_demand as [points listed].
    exists (map (fun '(y, b) => (b × (y - x)) / (b × a)) (list_prod points directions)).
    intros t (b & (has_b & y & γ & has_y & on_line) & across).
    apply in_map_iff. exists (y, b). split; [| now apply in_prod; auto].
    rewrite on_line. identity.
  Qed.

  (** A ray gets to the other side of a line only by crossing it. *)
  Lemma side_kept x a t y b : clear_up_to x a t -> demand_point y -> direction b ->
    forall first second, 0 < first < t -> 0 <= second <= t ->
      0 <= b × (x + first * a - y) -> 0 <= b × (x + second * a - y).
  Proof.
    intros clear has_y has_b first second ? ?. rewrite !cross_along. intros before.
    apply Rnot_lt_le. intros after.
    assert (across : b × a <> 0) by nra.
    set (root := - (b × (x - y)) / (b × a)).
    assert (on_line : b × (x - y) + root * (b × a) = 0) by (unfold root; now field).
    apply (clear root).
    - destruct (Rlt_dec 0 (b × a)).
      + assert (second < root <= first) by nra. lra.
      + assert (first <= root < second) by nra. lra.
    - exists b. split; [| assumption]. apply line_through_by_side. split; [assumption |].
      exists y. now rewrite cross_along.
  Qed.

  Lemma linear_until_crossing x a s t :
    slope x a s -> 0 < t -> clear_up_to x a t -> F (x + t * a) = F x + t * s.
  Proof.
    intros has_slope positive clear.
    destruct (linear_on_cell (x + t / 2 * a)) as (g & _ & exact_on_cell).
    assert (on_ray : forall r, 0 <= r <= t -> F (x + r * a) = F x + r * (g · a)).
    { assert (inside : forall r, 0 <= r <= t -> cell (x + t / 2 * a) (x + r * a)).
      { intros r ? y has_y b has_b. apply (side_kept x a t); auto. lra. }
      intros r ?. replace (F x) with (F (x + 0 * a)) by (f_equal; identity).
      rewrite (exact_on_cell (x + r * a)%V), (exact_on_cell (x + 0 * a)%V) by (apply inside; lra).
      identity. }
    rewrite (slope_unique x a s (g · a) has_slope); [apply on_ray; lra |].
    apply slope_of_linear. exists t. split; [assumption |]. intros. apply on_ray. lra.
  Qed.

  (** F cannot fall, or stay level, for ever. *)
  Lemma first_crossing x a s : direction a -> slope x a s -> s <= 0 ->
    exists t, 0 < t /\ crossing x a t /\ clear_up_to x a t.
  Proof.
    intros has_a has_slope not_rising.
    destruct (finite_least (fun t => 0 < t /\ crossing x a t)) as (t & [? ?] & first).
    - destruct (finite_crossings x a) as [all listed]. exists all. intros t [_ ?]. auto.
    - apply NNPP. intros none. destruct (F_grows x a (F x) has_a) as (t & positive & higher).
      rewrite (linear_until_crossing x a s t) in higher; try assumption; [nra |].
      intros earlier [? _] ?. eauto.
    - exists t. repeat split; try assumption. intros earlier [? ?] ?.
      specialize (first earlier ltac:(auto)). lra.
  Qed.

  Lemma crossing_at_intersection x a : intersection_point x -> direction a ->
    exists b, line_through x b /\ b × a <> 0.
  Proof.
    intros (u & v & ? & ? & apart) nonzero%direction_nonzero.
    destruct (not_parallel_to_both a u v nonzero apart); eauto.
  Qed.

  Lemma adjacent_is_first_crossing x a z : line_through x a ->
    (adjacent x a z <->
     exists t, 0 < t /\ crossing x a t /\ clear_up_to x a t /\ z = (x + t * a)%V).
  Proof.
    intros through.
    assert (same : forall t, intersection_point (x + t * a) <-> crossing x a t).
    { intros t. split.
      - intros. apply crossing_at_intersection; [assumption | apply through].
      - intros (b & ? & ?). exists b, a. auto using line_through_along. }
    split.
    - intros (t & [[? ?%same] first] & ->). exists t. repeat split; try assumption.
      intros earlier [? ?] ?%same. specialize (first earlier ltac:(auto)). lra.
    - intros (t & ? & ?%same & clear & ->). exists t. repeat split; try assumption.
      intros other [? ?%same]. apply Rnot_lt_le. intros ?. now apply (clear other).
  Qed.
End Cells.
