<?php
/**
 * Notices what moderators decide, so that it stands and the service learns from it.
 */

namespace Offtopic;

defined( 'ABSPATH' ) || exit;

/**
 * Not `edit_comment`, which plugins that let readers edit their own comments hand out.
 */
function moderates( int $user, int $post ): bool {
	return $user && ( user_can( $user, 'moderate_comments' ) || user_can( $user, 'edit_post', $post ) );
}

function is_moderating( \WP_Comment $comment ): bool {
	$in_shell = defined( 'WP_CLI' ) && WP_CLI && ! wp_doing_cron();
	return $in_shell || moderates( get_current_user_id(), (int) $comment->comment_post_ID );
}

/**
 * The trash and "Unapprove" teach nothing: real comments end up there too.
 */
function label_for( string $new_status, string $old_status ): ?string {
	if ( 'spam' === $new_status ) {
		return 'spam';
	}
	$is_rescued = 'spam' === $old_status && 'unapproved' === $new_status;
	return 'approved' === $new_status || $is_rescued ? 'ham' : null;
}

function note_decision( $new_status, $old_status, $comment ): void {
	if ( 'delete' === $new_status ) {
		return;
	}
	$record = record_of( $comment );
	// The plugin records a status before it sets it, which is how it knows its own changes.
	if ( $record['status'] === $comment->comment_approved ) {
		return;
	}
	if ( null !== $record['status'] ) {
		update_record( $comment, array( 'status' => null ) );
	}
	$label     = label_for( (string) $new_status, (string) $old_status );
	$is_undone = 'ham' === $record['label'] && 'approved' === $old_status && 'unapproved' === $new_status;
	if ( ( $label || $is_undone ) && may_send( $comment ) && is_moderating( $comment ) ) {
		report( $comment, $label );
	}
}

function report( \WP_Comment $comment, ?string $label ): void {
	update_record( $comment, array( 'label' => $label ) );
	enqueue_and_send( array( 'kind' => 'feedback', 'label' => $label ) + reference_to( $comment ) );
}

add_action( 'transition_comment_status', __NAMESPACE__ . '\note_decision', 10, 3 );
