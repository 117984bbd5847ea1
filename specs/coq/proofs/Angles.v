(** The paper's own case: the directions are the unit vectors of m angles in [0, π). They are
    admissible, a_j and a_j+1 are neighbours, and the least cost is the d_A of Definition 1. *)

From Aloc Require Export Distance.

(** * Unit vectors *)

Lemma unit_vector_length α : unit_vector α · unit_vector α = 1.
Proof. rewrite <- (sin2_cos2 α). unfold unit_vector, Rsqr. identity. Qed.

Lemma unit_vector_cross α β : unit_vector α × unit_vector β = sin (β - α).
Proof. rewrite sin_minus. unfold unit_vector. identity. Qed.

Lemma unit_vector_opposite α : unit_vector (α + PI) = (- unit_vector α)%V.
Proof. unfold unit_vector. now rewrite neg_cos, neg_sin. Qed.

(** The tangent to the circle at v meets the circle nowhere else. *)
Lemma unit_vectors_are_corners V v : (forall v, In v V -> v · v = 1) -> In v V -> corner V v.
Proof.
  intros unit has_v. exists v. split; [now auto |]. intros other has_other.
  destruct (Rlt_dec (v · other) 1); [now right | left].
  pose proof (unit v has_v). pose proof (unit other has_other).
  destruct (Rplus_sqr_eq_0 (fst other - fst v) (snd other - snd v)).
  - apply Rle_antisym; [unfold Rsqr; coordinates; lra |].
    apply Rplus_le_le_0_compat; apply Rle_0_sqr.
  - apply injective_projections; lra.
Qed.

Lemma ascending_nth A : ascending A ->
  forall i k, (i < k < length A)%nat -> nth i A 0 < nth k A 0.
Proof.
  induction A as [| α [| β rest] for_rest]; cbn [length]; try lia.
  intros [first later] i [| k] range; [lia |]. specialize (for_rest later). cbn [length] in *.
  destruct i as [| i]; [| apply for_rest; lia].
  destruct k as [| k]; [exact first |].
  apply (Rlt_trans _ β); [exact first | apply (for_rest 0%nat (S k)); lia].
Qed.

(** * The angles α_j *)

Section Angles.
  Variable A : list R.
  Hypothesis valid : orientations A.

  Let m : Z := Z.of_nat (length A).
  Let a (j : Z) : vector := unit_vector (angle A j).

  Lemma at_least_two : (2 <= m)%Z.
  Proof. destruct valid. lia. Qed.

  Lemma angle_half_turn j : angle A (j + m) = angle A j + PI.
  Proof.
    pose proof at_least_two. unfold angle. fold m.
    replace (j + m - 1)%Z with (j - 1 + 1 * m)%Z by ring.
    rewrite Z.mod_add, Z.div_add, plus_IZR by lia. ring.
  Qed.

  Lemma angle_increasing j k : (j < k)%Z -> angle A j < angle A k.
  Proof.
    intros earlier. pose proof at_least_two. destruct valid as (_ & sorted & in_range).
    unfold angle. fold m.
    pose proof (Z.div_mod (j - 1) m). pose proof (Z.mod_pos_bound (j - 1) m).
    pose proof (Z.div_mod (k - 1) m). pose proof (Z.mod_pos_bound (k - 1) m).
    set (turns_j := ((j - 1) / m)%Z) in *. set (place_j := ((j - 1) mod m)%Z) in *.
    set (turns_k := ((k - 1) / m)%Z) in *. set (place_k := ((k - 1) mod m)%Z) in *.
    clearbody turns_j turns_k place_j place_k.
    assert (turns_j = turns_k \/ turns_j + 1 <= turns_k)%Z as [-> | more_turns] by nia.
    - apply Rplus_lt_compat_r, ascending_nth; [assumption | lia].
    - apply IZR_le in more_turns. rewrite plus_IZR in more_turns.
      assert (0 <= nth (Z.to_nat place_j) A 0 < PI) by (apply in_range, nth_In; lia).
      assert (0 <= nth (Z.to_nat place_k) A 0 < PI) by (apply in_range, nth_In; lia).
      nra.
  Qed.

  Lemma half_turn j : a (j + m) = (- a j)%V.
  Proof. unfold a. now rewrite angle_half_turn, unit_vector_opposite. Qed.

  Lemma full_turns j turns : a (j + 2 * m * turns) = a j.
  Proof.
    assert (one_turn : forall k, a (k + m + m) = a k) by (intros; rewrite !half_turn; identity).
    induction turns as [| turns same | turns same] using Z.peano_ind.
    - f_equal. ring.
    - rewrite <- same, <- (one_turn (j + 2 * m * turns)%Z). f_equal. lia.
    - rewrite <- same, <- one_turn. f_equal. lia.
  Qed.

  Lemma within_one_turn first j : exists k, (first <= k < first + 2 * m)%Z /\ a j = a k.
  Proof.
    pose proof at_least_two.
    pose proof (Z.div_mod (j - first) (2 * m)). pose proof (Z.mod_pos_bound (j - first) (2 * m)).
    exists (first + (j - first) mod (2 * m))%Z. split; [lia |].
    rewrite <- (full_turns (first + _) ((j - first) / (2 * m))). f_equal. lia.
  Qed.

  Lemma in_unit_vectors v : In v (unit_vectors A) <-> exists j, v = a j.
  Proof.
    unfold unit_vectors. rewrite in_map_iff. split.
    - intros (j & <- & _). now exists (Z.of_nat j).
    - intros (j & ->). destruct (within_one_turn 1 j) as (k & range & ->).
      exists (Z.to_nat k). rewrite in_seq, Z2Nat.id by lia. split; [reflexivity | lia].
  Qed.

  Lemma turns_left j k : (j < k < j + m)%Z -> 0 < a j × a k.
  Proof.
    intros [after before]. apply angle_increasing in after, before.
    rewrite angle_half_turn in before. unfold a. rewrite unit_vector_cross. apply sin_gt_0; lra.
  Qed.

  Lemma never_turns_right j k : (j <= k <= j + m)%Z -> 0 <= a j × a k.
  Proof.
    intros range. assert (k = j \/ k = j + m \/ j < k < j + m)%Z as [-> | [-> | inside]] by lia.
    - coordinates. lra.
    - rewrite half_turn. coordinates. lra.
    - now apply Rlt_le, turns_left.
  Qed.

  Lemma consecutive_are_neighbours j :
    neighbours (fun v => In v (unit_vectors A)) (a j) (a (j + 1)).
  Proof.
    pose proof at_least_two. repeat split; try (apply in_unit_vectors; now eauto).
    - apply turns_left. lia.
    - intros t [i ->]%in_unit_vectors.
      destruct (within_one_turn (j + 1 - m) i) as (k & range & ->).
      destruct (Z_le_gt_dec k j).
      + pose proof (never_turns_right k j ltac:(lia)). coordinates. lra.
      + pose proof (never_turns_right (j + 1) k ltac:(lia)). coordinates. lra.
  Qed.

  Lemma unit_lengths v : In v (unit_vectors A) -> v · v = 1.
  Proof. intros [j ->]%in_unit_vectors. apply unit_vector_length. Qed.

  Theorem unit_vectors_admissible : Admissible (unit_vectors A).
  Proof.
    split.
    - intros v [j ->]%in_unit_vectors. rewrite <- half_turn. apply in_unit_vectors. eauto.
    - destruct (consecutive_are_neighbours 0) as (? & ? & ? & _).
      exists (a 0), (a (0 + 1)). repeat split; try assumption. lra.
    - intros v. apply unit_vectors_are_corners, unit_lengths.
  Qed.

  (** * The A-distance *)

  Context `{Metric}.
  Hypothesis along_A : directions = unit_vectors A.

  Local Instance admissible : Admissible directions.
  Proof. rewrite along_A. exact unit_vectors_admissible. Qed.

  Theorem distance_by_angles j x y : cone (a j) (a (j + 1)) (x - y) ->
    let α := angle A j in
    let β := angle A (j + 1) in
    distance x y =
      ((fst x - fst y) * (sin β - sin α) + (snd x - snd y) * (cos α - cos β)) / sin (β - α).
  Proof.
    intros inside α β. pose proof (consecutive_are_neighbours j) as next.
    rewrite <- along_A in next. rewrite (distance_on_cone _ _ x y next inside).
    unfold gradient, a. rewrite unit_vector_cross. unfold unit_vector, α, β, Rdiv. identity.
  Qed.

  Theorem distance_when_oriented x z : oriented x z -> distance x z = euclidean x z.
  Proof.
    intros (v & γ & has_v & ->).
    assert (unit : v · v = 1) by (apply unit_lengths; now rewrite <- along_A).
    unfold euclidean. replace (_ · _) with (γ² * (v · v)) by (unfold Rsqr; identity).
    rewrite unit, Rmult_1_r, sqrt_Rsqr_abs, distance_symmetric. destruct (Rle_dec 0 γ).
    - rewrite Rabs_pos_eq by assumption. now apply distance_along.
    - rewrite Rabs_left by lra. replace (γ * v)%V with (- γ * - v)%V by identity.
      apply distance_along; [now apply opposite_direction | lra].
  Qed.

  Theorem distance_by_one_bend x z :
    least (fun c => exists bend, oriented x bend /\ oriented bend z /\
                      c = euclidean x bend + euclidean bend z)
          (distance x z).
  Proof.
    split.
    - destruct (two_moves_suffice z x) as (u & v & λ & μ & ? & ? & ? & ? & -> & cost).
      assert (oriented x (x + λ * u)) by now exists u, λ.
      assert (oriented (x + λ * u) (x + λ * u + μ * v)) by now exists v, μ.
      exists (x + λ * u)%V. repeat split; try assumption.
      rewrite <- !distance_when_oriented, distance_symmetric, cost by assumption.
      f_equal; now rewrite distance_symmetric, distance_along.
    - intros c (bend & ? & ? & ->). rewrite <- !distance_when_oriented by assumption.
      apply distance_triangle.
  Qed.
End Angles.
