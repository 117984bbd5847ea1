(** * The optimal set, from the slopes at its vertices

    F is convex, and its slope at a point is linear between two neighbouring directions. So a point
    is optimal if no direction descends from it, and the other optimal points lie between the
    directions that are level there. *)

Definition site : Type := Q * Q * Q.
Definition place (i : site) : point := (Q2R (fst (fst i)), Q2R (snd (fst i))).
Definition weight (i : site) : R := Q2R (snd i).

(* How fast |h| grows, when h changes at the given speed. *)
Definition growth (h speed : R) : R :=
  if Rlt_dec 0 h then speed else if Rlt_dec h 0 then - speed else Rabs speed.

Lemma growth_bound h speed : Rabs h + growth h speed <= Rabs (h + speed).
Proof.
  unfold growth, Rabs. destruct (Rlt_dec 0 h), (Rlt_dec h 0); repeat destruct (Rcase_abs _); lra.
Qed.

(* What the crease along a adds to F at p, and to its slope along v, for each unit of strength. *)
Definition spread (demand : list site) (a p : point) : R :=
  sum (fun i => weight i * Rabs (cross a (minus p (place i)))) demand.
Definition rate (demand : list site) (a p v : point) : R :=
  sum (fun i => weight i * growth (cross a (minus p (place i))) (cross a v)) demand.

Definition cost (creases : list crease) (demand : list site) : point -> R :=
  total_cost (fun p q => norm creases (minus q p)) demand.
Definition slope_of (creases : list crease) (demand : list site) (p v : point) : R :=
  sum (fun c => strength c * rate demand (heading c) p v) creases.

Lemma cost_by_creases creases demand p :
  cost creases demand p = sum (fun c => strength c * spread demand (heading c) p) creases.
Proof.
  unfold cost. induction demand as [|[[x y] w] others IH]; cbn [total_cost].
  - symmetry. apply sum_zero. intro. cbn. ring.
  - rewrite IH, <- (Rmult_1_l (sum _ creases)). unfold norm. rewrite sum_linear.
    apply sum_eq. intros. unfold spread, weight, place. cbn [sum fst snd]. ring.
Qed.

(** ** Slopes *)

Section Slopes.
Variables (creases : list crease) (directions : list point) (demand : list site).
Hypothesis strong : forall c, In c creases -> 0 <= strength c.
Hypothesis all_split : forall v, splits creases directions v.
Hypothesis heavy : forall i, In i demand -> 0 <= weight i.
Let F := cost creases demand.
Let slope := slope_of creases demand.

Lemma above_tangent p q : F p + slope p (minus q p) <= F q.
Proof.
  unfold F. rewrite !cost_by_creases. unfold slope, slope_of. rewrite sum_plus.
  apply sum_le. intros c inside. rewrite <- Rmult_plus_distr_l. apply Rmult_le_compat_l; auto.
  unfold spread, rate. rewrite sum_plus.
  apply sum_le. intros i listed. rewrite <- Rmult_plus_distr_l. apply Rmult_le_compat_l; auto.
  eapply Rle_trans; [apply growth_bound|]. apply Req_le. f_equal. coordinates. ring.
Qed.

Lemma above_two_slopes p q :
  exists s u t u',
    In u directions /\ In u' directions /\ 0 <= s /\ 0 <= t /\ minus q p = combine s u t u' /\
    F p + (s * slope p u + t * slope p u') <= F q.
Proof.
  destruct (all_split (minus q p)) as [s u t u' ? ? ? ? parts sizes].
  exists s, u, t, u'. repeat split; auto.
  eapply Rle_trans; [|apply (above_tangent p q)]. apply Req_le. f_equal.
  unfold slope, slope_of. rewrite sum_linear. apply sum_eq. intros c size%sizes.
  transitivity (strength c * (s * rate demand (heading c) p u + t * rate demand (heading c) p u'));
    [ring | f_equal].
  unfold rate. rewrite sum_linear. apply sum_eq. intros i _.
  unfold growth. rewrite size, parts, cross_combine. repeat destruct (Rlt_dec _ _); ring.
Qed.

Theorem no_descent p : (forall u, In u directions -> 0 <= slope p u) -> optimal F p.
Proof.
  intros rising q.
  destruct (above_two_slopes p q) as (s & u & t & u' & ?%rising & ?%rising & ? & ? & _ & ?). nra.
Qed.

(* If every level direction at p is on the left of [edge], so is every point as good as p. *)
Theorem confined p edge q :
  (forall u, In u directions -> 0 < slope p u \/ slope p u = 0 /\ 0 <= cross edge u) ->
  F q <= F p -> 0 <= cross edge (minus q p).
Proof.
  intros rising good.
  destruct (above_two_slopes p q) as (s & u & t & u' & first & second & ? & ? & -> & ?).
  apply rising in first, second. rewrite cross_combine.
  assert (0 <= s * slope p u /\ 0 <= t * slope p u') as [] by (split; apply Rmult_le_pos; lra).
  assert (s * slope p u = 0 /\ t * slope p u' = 0)
    as [[-> | ?]%Rmult_integral [-> | ?]%Rmult_integral] by lra;
    apply Rplus_le_le_0_compat; try lra; apply Rmult_le_pos; lra.
Qed.

(* F is convex, by the triangle inequality. *)
Theorem hull_no_worse vertices least :
  (forall p, In p vertices -> F p <= least) -> forall p, hull vertices p -> F p <= least.
Proof.
  intro at_vertices. induction 1 as [|x y x' y' t _ one _ other range]; auto.
  apply Rle_trans with ((1 - t) * F (x, y) + t * F (x', y')); [|nra].
  clear at_vertices one other. unfold F, cost.
  induction demand as [|[[a b] w] others IH]; cbn [total_cost]; [lra|].
  specialize (IH (fun i listed => heavy i (or_intror listed))).
  pose proof (norm_triangle creases (1 - t) (minus (x, y) (Q2R a, Q2R b))
                t (minus (x', y') (Q2R a, Q2R b)) strong) as triangle.
  rewrite !Rabs_pos_eq in triangle by lra.
  replace (combine _ _ _ _) with (minus (x + t * (x' - x), y + t * (y' - y)) (Q2R a, Q2R b))
    in triangle by (coordinates; f_equal; ring).
  apply (Rmult_le_compat_l (Q2R w)) in triangle; [lra | apply (heavy (a, b, w)); now left].
Qed.

End Slopes.

(** ** A point on the left of every edge is in the hull *)

Definition left_of (p q z : point) : Prop := 0 <= cross (minus q p) (minus z p).
Definition clockwise (v : point) : point := (snd v, - fst v).

Lemma share_of part whole : 0 <= part <= whole -> exists t, 0 <= t <= 1 /\ part = t * whole.
Proof.
  intro. destruct (Req_dec whole 0); [exists 0; lra|].
  assert (part = part / whole * whole) by now field. exists (part / whole). nra.
Qed.

Lemma in_segment vertices p q z :
  hull vertices p -> hull vertices q -> 0 < cross (clockwise (minus q p)) (minus q p) ->
  left_of p q z -> left_of q p z ->
  0 <= cross (clockwise (minus q p)) (minus z p) ->
  0 <= cross (clockwise (minus p q)) (minus z q) ->
  hull vertices z.
Proof.
  set (across := clockwise (minus q p)). intros first second apart left right past_p before_q.
  destruct (share_of (cross across (minus z p)) (cross across (minus q p))) as (t & range & far).
  { unfold across, clockwise in *. coordinates. lra. }
  assert (on_line : cross (minus q p) (minus z p) = 0) by (unfold left_of in *; coordinates; lra).
  destruct p as [x y], q as [x' y'].
  replace z with (x + t * (x' - x), y + t * (y' - y)); [now apply in_between|].
  clear - apart far on_line. destruct z as [u v]. unfold across, clockwise in *. coordinates.
  f_equal; apply (Rmult_eq_reg_r _ _ _) with (2 := Rgt_not_eq _ _ apart).
  - apply (f_equal (Rmult (x' - x))) in far. apply (f_equal (Rmult (y' - y))) in on_line. lra.
  - apply (f_equal (Rmult (y' - y))) in far. apply (f_equal (Rmult (x' - x))) in on_line. lra.
Qed.

Lemma in_triangle vertices o p q z :
  hull vertices o -> hull vertices p -> hull vertices q -> 0 < cross (minus p o) (minus q o) ->
  left_of o p z -> left_of p q z -> left_of q o z -> hull vertices z.
Proof.
  unfold left_of. intros first second third area.
  (* The three areas around z are its weights on the opposite corners. *)
  set (on_q := cross (minus p o) (minus z o)). set (on_p := cross (minus o q) (minus z q)).
  intros ? ? ?.
  destruct (share_of on_q (on_p + on_q)) as (s & s_range & along_edge); [lra|].
  destruct (share_of (on_p + on_q) (cross (minus p o) (minus q o))) as (t & t_range & outwards).
  { unfold on_p, on_q in *. coordinates. lra. }
  destruct o as [x y], p as [xp yp], q as [xq yq].
  replace z with (x + t * (xp + s * (xq - xp) - x), y + t * (yp + s * (yq - yp) - y));
    [auto using in_between|].
  rewrite outwards in along_edge. clear - area along_edge outwards.
  destruct z as [u v]. unfold on_p, on_q in *. coordinates.
  f_equal; apply (Rmult_eq_reg_r _ _ _) with (2 := Rgt_not_eq _ _ area).
  - apply (f_equal (Rmult (xq - xp))) in along_edge.
    apply (f_equal (Rmult (xp - x))) in outwards. lra.
  - apply (f_equal (Rmult (yq - yp))) in along_edge.
    apply (f_equal (Rmult (yp - y))) in outwards. lra.
Qed.
