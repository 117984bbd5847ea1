(** Step 5 can be taken whenever u < 0. It leads to an intersection point of P with a lower F,
    and there are finitely many of those, so the walk ends. *)

From Aloc Require Export Stop.

Section Walk.
  Context `{Metric} `{!Admissible directions} `{Demand}.

  (** * One step *)

  Lemma finite_slopes x : finite (slope_over_J x).
  Proof.
    enough (exists all, forall a s, In a directions -> slope x a s -> In s all) as [all listed].
    { exists all. intros s (a & [[? _] _] & ?). eauto. }
    generalize directions. intros V. induction V as [| new rest [all listed]].
    - now exists [].
    - destruct (slope_exists x new) as [s has_slope]. exists (s :: all).
      intros a s' [<- | ?] ?; [left; now apply (slope_unique x new) | right; eauto].
  Qed.

  Theorem step_unless_stopped x : (exists z, step x z) <-> ~ stops x.
  Proof.
    split.
    - intros (z & u & a & [is_slope _] & ? & _) stopped. specialize (stopped u is_slope). lra.
    - intros [s [is_slope descends]%imply_to_and]%not_all_ex_not.
      destruct (finite_least _ (finite_slopes x)) as (u & is_least); [now exists s |].
      pose proof is_least as [(a & in_J & has_slope) lowest]. specialize (lowest s is_slope).
      destruct (first_crossing x a u) as (t & ? & ? & ?); [apply in_J | assumption | lra |].
      exists (x + t * a)%V, u, a. repeat (split; [assumption || lra |]).
      apply adjacent_is_first_crossing; [apply in_J | eauto 6].
  Qed.

  (** A ray can leave P only by crossing one of its sides, and those are among the lines. *)
  Lemma in_P_until_crossing x a t : P x -> J x a -> 0 < t -> clear_up_to x a t -> P (x + t * a).
  Proof.
    intros in_P [_ (ε & ? & enters)] ? clear. rewrite P_by_sides in *. intros b has_b.
    destruct (Rle_dec 0 (b × a)) as [inwards | outwards].
    - destruct (in_P b has_b) as (y & ? & ?).
      exists y. split; [assumption |]. rewrite cross_along. nra.
    - destruct (enters b has_b) as (y & has_y & side). exists y. split; [assumption |].
      destruct (Rlt_dec ε t).
      + apply (side_kept x a t y b clear has_y has_b ε); (assumption || lra).
      + rewrite cross_along in *. nra.
  Qed.

  Theorem step_descends x z : P x -> step x z -> intersection_point z /\ P z /\ F z < F x.
  Proof.
    intros in_P (u & a & _ & ? & in_J & has_slope & next). split.
    - now destruct next as (t & [[_ ?] _] & ->).
    - apply adjacent_is_first_crossing in next as (t & ? & _ & clear & ->); [| apply in_J].
      split; [now apply in_P_until_crossing |].
      rewrite (linear_until_crossing x a u) by assumption. nra.
  Qed.

  (** * The walk *)

  Lemma start_is_valid y : demand_point y -> intersection_point y /\ P y.
  Proof.
    intros has_y. split; [| intros a c _; auto].
    assert (forall a, direction a -> line_through y a).
    { intros a ?. split; [assumption |]. exists y, 0. split; [assumption | identity]. }
    destruct has_two_orientations as (a & b & ? & ? & ?). exists a, b. auto.
  Qed.

  Lemma walk_invariant x r : walk x r ->
    forall i, (i <= r)%nat -> intersection_point (x i) /\ P (x i).
  Proof.
    intros [start steps]. induction i as [| i before]; intros range.
    - now apply start_is_valid.
    - destruct (step_descends (x i) (x (S i))); [apply before; lia | auto | tauto].
  Qed.

  Theorem stopped_walk_is_optimal x r : walk x r -> stops (x r) -> optimal (x r).
  Proof. intros walks. apply stop_is_optimal; now apply (walk_invariant x r walks). Qed.

  (** F falls, so no point repeats. This asks nothing of how the next point is chosen. *)
  Theorem descent_is_short (x : nat -> point) r all :
    (forall z, intersection_point z -> In z all) ->
    (forall i, (i <= r)%nat -> intersection_point (x i)) ->
    (forall i, (i < r)%nat -> F (x (S i)) < F (x i)) ->
    (r < length all)%nat.
  Proof.
    intros listed on_lines falls.
    assert (exists visited, length visited = S r /\ NoDup visited /\
              forall z, In z visited -> intersection_point z /\ F (x r) <= F z)
      as (visited & count & distinct & each).
    { induction r as [| r before].
      - exists [x 0%nat]. split; [reflexivity |]. split; [now repeat constructor |].
        intros z [<- | []]. split; [auto | lra].
      - destruct before as (visited & count & distinct & each); auto.
        specialize (falls r ltac:(lia)). exists (x (S r) :: visited). split; [cbn; lia |]. split.
        + constructor; [| assumption]. intros [_ ?]%each. lra.
        + intros z [<- | [? ?]%each]; (split; [auto | lra]). }
    unfold lt. rewrite <- count. apply NoDup_incl_length; [assumption |].
    intros z [? _]%each. auto.
  Qed.

  Lemma walk_descends x r : walk x r -> forall i, (i < r)%nat -> F (x (S i)) < F (x i).
  Proof.
    intros walks i range.
    apply step_descends; [apply (walk_invariant x r walks); lia | now apply walks].
  Qed.

  Theorem walk_is_short x r : walk x r -> (r < (length demand * length directions) ^ 2)%nat.
  Proof.
    intros walks. rewrite <- meetings_count. apply (descent_is_short x).
    - exact meetings_complete.
    - apply (walk_invariant x r walks).
    - now apply walk_descends.
  Qed.

  Lemma longer_walk x r z : walk x r -> step (x r) z ->
    walk (fun i => if (i <=? r)%nat then x i else z) (S r).
  Proof.
    intros [start steps] last. split; [exact start |]. intros i range.
    destruct (Nat.leb_spec i r), (Nat.leb_spec (S i) r); try lia; [now auto |].
    now replace i with r by lia.
  Qed.

  (** Otherwise there would be walks of every length. *)
  Theorem some_walk_stops y : demand_point y -> exists x r, x 0%nat = y /\ walk x r /\ stops (x r).
  Proof.
    intros has_y. apply NNPP. intros never.
    assert (endless : forall r, exists x, x 0%nat = y /\ walk x r).
    { induction r as [| r (x & start & walks)].
      - now exists (fun _ => y).
      - assert (exists z, step (x r) z) as [z last] by (apply step_unless_stopped; eauto 7).
        eexists. split; [| exact (longer_walk x r z walks last)]. exact start. }
    destruct (endless ((length demand * length directions) ^ 2)%nat) as (x & _ & ?%walk_is_short).
    lia.
  Qed.
End Walk.
